"""The base of the reference algorithms: each mode's rules, and memoised recursion at any depth."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Generic, TypeVar

from treecheck.model import Clock, Instance, Options, Pairs, Step, Tree, Unsupported

#: Pattern node u at host node v, where v's neighbour `came_from` is taken (-1 if none is).
Question = tuple[int, int, int]
Value = TypeVar("Value")

# A remembered answer needs far less memory than an oracle's variable.
ANSWERS_PER_VARIABLE = 10


class Recursion(Generic[Value]):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self.pattern, self.host = instance.pattern, instance.host
        self.mode, self.pairing = instance.mode, instance.pairing
        self.clock = clock
        self.pattern_size, self._host_size = _sizes(self.pattern), _sizes(self.host)
        #: For each question answered, where u's children went.
        self.choices: dict[Question, Pairs] = {}
        #: The proof so far. A question's step follows those of the questions that it asked.
        self.steps: list[Step] = []
        self._answers: dict[Question, Value] = {}
        self._most_answers = options.max_variables * ANSWERS_PER_VARIABLE

    def answer(self, u: int, v: int, came_from: int) -> Generator[Question, Value, Value]:
        """The algorithm. It makes a recursive call by writing `result = yield question`."""
        raise NotImplementedError

    def ask(self, question: Question) -> Value:
        """The answer to a question. It runs `answer` on an explicit stack, and memoises it."""
        answers = self._answers
        stack = [] if question in answers else [(question, self.answer(*question))]
        reply = None
        while stack:
            self.clock.check()
            if len(answers) > self._most_answers:
                raise Unsupported(
                    f"more than {self._most_answers:,} pairs of nodes to remember; "
                    "raise --max-variables, or use the fast engine"
                )
            asker, call = stack[-1]
            try:
                asked = call.send(reply)  # type: ignore[arg-type]
            except StopIteration as returned:
                reply = answers[asker] = returned.value
                stack.pop()
                continue
            reply = answers.get(asked)
            if reply is None:
                stack.append((asked, self.answer(*asked)))
        return answers[question]

    def host_tops(self) -> Sequence[int]:
        return [self.host.root] if self.mode == "root" else self.host.order

    def places(self, v: int, came_from: int) -> Sequence[int]:
        """Where the children of a node at v may go."""
        if self.mode != "unrooted":
            return self.host.children[v]
        return [w for w in self.host.neighbours(v) if w != came_from]

    def below(self, child: int, place: int, v: int) -> Question:
        """The question for `child` at `place`, when the child's parent is at v."""
        return child, place, v if self.mode == "unrooted" else -1

    def room(self, v: int, came_from: int) -> int:
        """How many host nodes a subtree placed at v can reach."""
        if self.mode != "unrooted" or came_from == self.host.parents[v]:
            return self._host_size[v]
        return len(self.host) - (self._host_size[came_from] if came_from >= 0 else 0)

    def mapping(self, top: Question) -> Pairs:
        """The mapping for an answered question, built by following the recorded choices down."""
        questions = [top]
        for u, v, came_from in questions:
            for child, place in self.choices.get((u, v, came_from), ()):
                questions.append(self.below(child, place, v))
        return sorted((u, v) for u, v, _ in questions)


def _sizes(tree: Tree) -> list[int]:
    sizes = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        sizes[tree.parents[node]] += sizes[node]
    return sizes
