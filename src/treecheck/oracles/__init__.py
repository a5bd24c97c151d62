"""The definition as constraints for general solvers. No code here comes from the algorithms."""
