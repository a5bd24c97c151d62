"""Words, counters, arrays and stacks that are too small."""

from .register import case, path, star, wrong
from .solver import Solver

ROOTED = ("root", "anywhere")


@wrong(case("(a);", "(" + "," * 64 + "a);", "exact"), problem="embed")
class Mask64(Solver):
    """Keeps the places that a child fits in one 64-bit word."""

    def match(self, fits, children, places):
        return super().match([[c for c in row if c < 64] for row in fits], children, places)


@wrong(case(star(33), star(33)), problem="embed", mode="root")
class WrappingShift(Solver):
    """Marks taken places with 1 << j on a machine that shifts modulo 32."""

    def match(self, fits, children, places):
        wrapped = len(fits) > 32
        return not wrapped and super().match(fits, children, places)


@wrong(case(star(1), star(256)), problem="embed", mode=ROOTED)
class ByteDegree(Solver):
    """Compares degrees that it stores in a byte."""

    def shortcut(self, u, v, back):
        return False if len(self.children(u)) % 256 > len(self.places(v, back)) % 256 else None


@wrong(case(star(0), star(32767)), problem="embed", mode="root")
class ShortSize(Solver):
    """Compares subtree sizes that it stores in 16 signed bits."""

    def shortcut(self, u, v, back):
        wanted, found = ((n + 2**15) % 2**16 for n in (self.pattern_sizes[u], self.host_sizes[v]))
        return False if wanted > found else None


@wrong(case(path(256), path(256), "common"), problem="common", mode="root")
class ByteAnswer(Solver):
    """Returns the common size in a byte."""

    def answer(self):
        return super().answer() % 256


@wrong(case(path(502), path(501)), problem="embed", mode="root")
class DepthGuard(Solver):
    """Stops at depth 500 to spare the stack, and assumes that the rest fits."""

    def shortcut(self, u, v, back):
        return True if self.pattern.depths[u] >= 500 else None


@wrong(case(path(984), path(984)), "exception", problem="embed", mode="root")
class Recursive(Solver):
    """Recurses once for each level."""

    def ask(self, u, v, back=-1):
        call, reply = self.value(u, v, back), None
        while True:
            try:
                question = call.send(reply)
            except StopIteration as done:
                return done.value
            reply = self.ask(*question)


@wrong(case(star(0), star(1024)), "exception")
class FixedArray(Solver):
    """Copies the host into an array of 1,024 nodes."""

    def answer(self):
        array = [0] * 1024
        for node, parent in enumerate(self.host.parents):
            array[node] = parent
        return super().answer()
