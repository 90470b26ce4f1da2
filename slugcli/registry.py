"""A set of methods by name, with the reasons why each may not suit. Slug tests and pumping tests each have one."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from slugcli.errors import InputError, quoted
from slugcli.result import Result

CaseT = TypeVar("CaseT")


@dataclass(frozen=True, kw_only=True)
class Method(Generic[CaseT]):
    """A way from a case to a `Result`.

    Each of `objections` gives a reason why the method does not suit a case, or None. Each of `needless` gives one why
    it need not run unasked.
    """

    name: str
    source: str
    run: Callable[[CaseT], Result]
    objections: tuple[Callable[[CaseT], str | None], ...] = ()
    needless: tuple[Callable[[CaseT], str | None], ...] = ()

    def why_unsuitable(self, case: CaseT) -> str | None:
        """The first objection that holds."""
        return next(filter(None, (objection(case) for objection in self.objections)), None)

    def why_needless(self, case: CaseT) -> str | None:
        """The first reason for which it need not run."""
        return next(filter(None, (reason(case) for reason in self.needless)), None)


MethodT = TypeVar("MethodT", bound=Method[Any])


class Registry(Mapping[str, MethodT]):
    """Methods in the order in which their results are shown. `kind` is what messages call one."""

    def __init__(self, kind: str, methods: Iterable[MethodT]) -> None:
        self._kind = kind
        self._methods = {method.name: method for method in methods}

    def __getitem__(self, name: str) -> MethodT:
        return self._methods[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._methods)

    def __len__(self) -> int:
        return len(self._methods)

    def named(self, name: str, place: str = "--method") -> MethodT:
        """The method that a user names, in any letter case and with -, _ or blanks. `place` is where it was typed."""
        key = "-".join(name.lower().replace("_", " ").split())
        if key not in self:
            raise InputError(f"{place}: {quoted(name)} is not a {self._kind}. Choose from {', '.join(self)}.")
        return self[key]
