"""A coordinate search as the reference desk builds it: descriptors one by one, then limits."""

from dataclasses import dataclass, replace

from database.model.query import AllOf, AnyOf, AtLeast, Descriptor, Limit, Not, Query


@dataclass(frozen=True)
class Coordinate:
    """One descriptor of a search, and how it counts."""

    name: str
    excluded: bool = False
    narrower: bool = True
    # Every hit has it, even where only some of the others are needed.
    required: bool = False

    @property
    def descriptor(self) -> Descriptor:
        return Descriptor(self.name, self.narrower)


@dataclass(frozen=True)
class CoordinateSearch:
    """What has been chosen so far. Each step makes a new one, and `query` is what it asks."""

    coordinates: tuple[Coordinate, ...] = ()
    # How many of the wanted descriptors a card must have; None for all of them.
    at_least: int | None = None
    limits: tuple[Limit, ...] = ()

    @property
    def wanted(self) -> tuple[Descriptor, ...]:
        return tuple(one.descriptor for one in self.coordinates if not (one.excluded or one.required))

    @property
    def query(self) -> Query:
        wanted = self.wanted
        parts: tuple[Query, ...] = wanted
        if self.at_least is not None and self.at_least < len(wanted):
            parts = (AnyOf(wanted) if self.at_least == 1 else AtLeast(self.at_least, wanted),)
        parts += tuple(one.descriptor for one in self.coordinates if one.required and not one.excluded)
        parts += tuple(Not(one.descriptor) for one in self.coordinates if one.excluded)
        parts += self.limits
        return parts[0] if len(parts) == 1 else AllOf(parts)

    def plus(self, coordinate: Coordinate) -> "CoordinateSearch":
        return replace(self, coordinates=(*self.coordinates, coordinate))

    def swapping(self, old: Coordinate, name: str) -> "CoordinateSearch":
        swapped = (replace(one, name=name, narrower=True) if one == old else one for one in self.coordinates)
        by_name = {one.name: one for one in swapped}
        return replace(self, coordinates=tuple(by_name.values()))

    def without(self, part: Coordinate | Limit) -> "CoordinateSearch":
        return replace(
            self,
            coordinates=tuple(one for one in self.coordinates if one != part),
            limits=tuple(one for one in self.limits if one != part),
        )
