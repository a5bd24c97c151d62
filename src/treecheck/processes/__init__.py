"""Children that are spoken to in lines and cannot outlive us."""
