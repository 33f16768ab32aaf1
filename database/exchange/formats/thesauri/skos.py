"""SKOS, as RDF/XML or Turtle. Combinations use ISO 25964's compound equivalence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as rdf

from database import progress
from database.errors import CatalogueError
from database.model.codes import looks_like_code
from database.model.term_file import TermFile
from database.text import count_of, name_key, series, tidy_line

PREFIXES = {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xl": "http://www.w3.org/2008/05/skos-xl#",
    "iso": "http://purl.org/iso25964/skos-thes#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "dct": "http://purl.org/dc/terms/",
    "nc": "urn:notchcard:",
}
SKOS, XL, ISO, RDF, RDFS, OWL, DCT, OWN = PREFIXES.values()
_RELATIONS = {f"{SKOS}broader": "BT", f"{SKOS}narrower": "NT", f"{SKOS}related": "RT"}
_RELATIONS |= {
    f"{ISO}{way}{how}": tag
    for way, tag in (("broader", "BT"), ("narrower", "NT"))
    for how in ("Generic", "Partitive", "Instantial")
}
# What SKOS has no word for.
_OWN_TAGS = {"SC": f"{OWN}category", "SOURCE": f"{OWN}source", "STATUS": f"{OWN}status"}
_BASE = "http://base.invalid/"


class _Graph:
    def __init__(self, text: str, syntax: rdf.RdfFormat, language: str) -> None:
        self.language = language.lower()
        # For each subject and predicate: (value, language), where None marks a node rather than a literal.
        self.said: defaultdict[str, dict[str, list[tuple[str, str | None]]]] = defaultdict(dict)
        try:
            for done, quad in enumerate(rdf.parse(text, syntax, base_iri=_BASE, lenient=True)):
                if done % 5000 == 0:
                    progress.report("Reading the file")
                if not isinstance(quad.subject, rdf.Triple) and not isinstance(
                    value := quad.object, rdf.Triple
                ):
                    tongue = (value.language or "").lower() if isinstance(value, rdf.Literal) else None
                    self.said[quad.subject.value].setdefault(quad.predicate.value, []).append(
                        (value.value, tongue)
                    )
        except SyntaxError as error:
            raise CatalogueError(f"This is not sound {syntax.name}: {error.msg}") from None

    def nodes(self, subject: str, predicate: str) -> list[str]:
        return [value for value, tongue in self.said.get(subject, {}).get(predicate, ()) if tongue is None]

    def literals(self, subject: str, predicate: str) -> list[tuple[str, str]]:
        """SKOS-XL labels count as the plain ones that they stand for."""
        found = [
            (v, t) for v, t in self.said.get(subject, {}).get(predicate, ()) if t is not None and tidy_line(v)
        ]
        if predicate.startswith(SKOS) and predicate.endswith("Label"):
            for label in self.nodes(subject, predicate.replace(SKOS, XL)):
                found += self.literals(label, f"{XL}literalForm")
        return found

    def texts(self, subject: str, predicate: str) -> list[str]:
        """In the chosen language: the very tag first, then its regional forms, then no tag at all."""
        ranks = {self.language: 0, "": 2}
        wanted = self.language.partition("-")[0]
        fitting = [
            (ranks.get(t, 1), v)
            for v, t in self.literals(subject, predicate)
            if t.partition("-")[0] in (wanted, "")
        ]
        return list(dict.fromkeys(value for _, value in sorted(fitting, key=lambda pair: pair[0])))


def read(text: str, is_xml: bool, language: str) -> TermFile:
    graph, file = (
        _Graph(text, rdf.RdfFormat.RDF_XML if is_xml else rdf.RdfFormat.TURTLE, language),
        TermFile(),
    )
    names = _names(graph, file)
    lead_ins: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for concept, name in progress.counted("Reading concepts", names.items(), 500):
        file.note(name, "URI", "" if concept.startswith((OWN, _BASE)) or ":" not in concept else concept)
        for predicate, tag in _RELATIONS.items():
            for other in graph.nodes(concept, predicate):
                file.note(name, tag, names.get(other, ""))
        for note in graph.texts(concept, f"{SKOS}scopeNote") or graph.texts(concept, f"{SKOS}definition"):
            file.note(name, "SN", note)
        _read_marks(graph, concept, file, name)
        for label in (f"{SKOS}prefLabel", f"{SKOS}altLabel", f"{SKOS}hiddenLabel"):
            for other in graph.texts(concept, label)[label.endswith("prefLabel") :]:
                if name_key(other) != name_key(name):
                    lead_ins[name_key(other)][name] = other
    descriptors = set(map(name_key, names.values()))
    for key, uses in lead_ins.items():
        # A label that several concepts share means one or the other, not their combination.
        unclear = len(uses) > 1 or key in descriptors
        for name, label in uses.items():
            file.note(name, "UF", f"{label} ({name})" if unclear else label)
        if unclear:
            file.remarks.append(
                f"The label “{label}” has more than one meaning, so its lead-ins got qualifiers."
            )
    _read_lead_in_records(graph, file)
    schemes = (one for one in graph.said if f"{SKOS}ConceptScheme" in graph.nodes(one, f"{RDF}type"))
    titles = (
        t
        for one in schemes
        for p in (f"{DCT}title", f"{SKOS}prefLabel", f"{RDFS}label")
        for t in graph.texts(one, p)
    )
    file.title = tidy_line(next(titles, ""))
    return file


def _read_marks(graph: _Graph, subject: str, file: TermFile, name: str) -> None:
    for notation, _ in graph.literals(subject, f"{SKOS}notation"):
        file.note(name, "CODE", notation * looks_like_code(notation))
    for tag, predicate in _OWN_TAGS.items():
        for value, _ in graph.literals(subject, predicate):
            file.note(name, tag, value)


def _read_lead_in_records(graph: _Graph, file: TermFile) -> None:
    for subject in graph.said:
        for lead_in in graph.nodes(subject, f"{ISO}plusUF"):
            for name in graph.texts(lead_in, f"{XL}literalForm")[:1]:
                for target in graph.nodes(subject, f"{ISO}plusUse"):
                    file.note(name, "USE", next(iter(graph.texts(target, f"{XL}literalForm")), ""))
        for name, _ in graph.literals(subject, f"{OWN}name"):
            _read_marks(graph, subject, file, name)
            for note in graph.texts(subject, f"{SKOS}scopeNote"):
                file.note(name, "SN", note)


def _names(graph: _Graph, file: TermFile) -> dict[str, str]:
    """Each concept's name. Two concepts with one label stay apart, by a qualifier."""
    names, deprecated, foreign = {}, 0, 0
    tongues: Counter[str] = Counter()
    for subject in graph.said:
        types, labels = graph.nodes(subject, f"{RDF}type"), graph.literals(subject, f"{SKOS}prefLabel")
        if f"{SKOS}Concept" in types or (
            labels and not any(one.startswith((SKOS, ISO, OWL)) for one in types)
        ):
            tongues.update(tongue for _, tongue in labels)
            fitting = graph.texts(subject, f"{SKOS}prefLabel") or graph.texts(subject, f"{RDFS}label")
            if any(
                value.lower() in ("true", "1") for value, _ in graph.literals(subject, f"{OWL}deprecated")
            ):
                deprecated += 1
            elif fitting or labels:
                names[subject] = tidy_line(fitting[0] if fitting else labels[0][0])
                foreign += not fitting
    if foreign and foreign == len(names):
        raise CatalogueError(
            f"No concept has a label in the language “{graph.language}”. The file has {series(sorted(tongues))}. "
            "Choose one of those (--language)."
        )
    file.remarks += [f"{count_of(deprecated, 'deprecated concept')} were left out."] * bool(deprecated)
    file.remarks += [
        f"{count_of(foreign, 'concept')} without a label in “{graph.language}” kept another."
    ] * bool(foreign)
    shared, labels_of, used = (
        Counter(map(name_key, names.values())),
        dict(names),
        set(map(name_key, names.values())),
    )
    above = {below: one for one in names for below in graph.nodes(one, f"{SKOS}narrower")}
    for concept in sorted(one for one, label in names.items() if shared[name_key(label)] > 1):
        parents = [
            labels_of[one]
            for one in (*graph.nodes(concept, f"{SKOS}broader"), above.get(concept))
            if one in labels_of
        ]
        options = (f"{labels_of[concept]} ({one})" for one in chain(parents, map(str, count(1))))
        names[concept] = next(option for option in options if name_key(option) not in used)
        used.add(name_key(names[concept]))
        file.remarks.append(
            f"Several concepts have the label “{labels_of[concept]}”. One became “{names[concept]}”."
        )
    return names


def write(file: TermFile, path: Path, is_xml: bool, language: str) -> list[str]:
    try:
        triples = list(_triples(file, language))
    except ValueError as error:
        raise CatalogueError(f"“{language}” is not a language tag, such as en or fr ({error}).") from None
    with path.open("wb") as output:
        rdf.serialize(
            triples, output, rdf.RdfFormat.RDF_XML if is_xml else rdf.RdfFormat.TURTLE, prefixes=PREFIXES
        )
    return []


def _node(uri: str, name: str, role: str = "term") -> rdf.NamedNode:
    try:
        return rdf.NamedNode(uri)
    except ValueError:
        return rdf.NamedNode(f"{OWN}{role}:{quote(name, safe='')}")


def _triples(file: TermFile, language: str) -> Iterator[rdf.Triple]:
    def triple(
        subject: rdf.NamedNode, predicate: str, value: rdf.NamedNode | str, plain: bool = False
    ) -> rdf.Triple:
        held = rdf.Literal(value, language=None if plain else language) if isinstance(value, str) else value
        return rdf.Triple(subject, rdf.NamedNode(predicate), held)

    scheme, is_a = rdf.NamedNode(f"{OWN}scheme"), f"{RDF}type"
    nodes = {entry.name: _node(entry.uri, entry.name) for entry in file.entries.values()}
    yield triple(scheme, is_a, rdf.NamedNode(f"{SKOS}ConceptScheme"))
    yield triple(scheme, f"{DCT}title", file.title)
    for name, said in progress.counted("Writing concepts", file.statements().items(), 500):
        node = nodes[name]
        marks = [(p, v) for tag, p in (_OWN_TAGS | {"CODE": f"{SKOS}notation"}).items() for v in said[tag]]
        if said["USE"] or file.entry(name).retired:
            if marks or said["SN"]:
                yield triple(node, f"{OWN}name", name)
        else:
            yield triple(node, is_a, rdf.NamedNode(f"{SKOS}Concept"))
            yield triple(node, f"{SKOS}prefLabel", name)
            yield triple(node, f"{SKOS}inScheme" if said["BT"] else f"{SKOS}topConceptOf", scheme)
            yield from (
                triple(node, f"{SKOS}altLabel", one) for one in said["UF"] if len(file.entry(one).use) == 1
            )
            for predicate, tag in list(_RELATIONS.items())[:3]:
                yield from (triple(node, predicate, nodes[other]) for other in said[tag])
        yield from (triple(node, predicate, value, plain=True) for predicate, value in marks)
        if said["SN"]:
            yield triple(node, f"{SKOS}scopeNote", "\n".join(said["SN"]))
        if len(said["USE"]) > 1:
            compound = _node("", name, "combination")
            yield triple(compound, is_a, rdf.NamedNode(f"{ISO}CompoundEquivalence"))
            labels = [(f"{ISO}plusUF", name), *((f"{ISO}plusUse", one) for one in said["USE"])]
            yield from (triple(compound, predicate, _node("", one, "label")) for predicate, one in labels)
            yield from (triple(_node("", one, "label"), f"{XL}literalForm", one) for _, one in labels)
