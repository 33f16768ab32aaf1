"""Lays a file's terms over the catalogue's. Breaches of the rules are reported and passed over.

A standard thesaurus is remembered as loaded, so that its next edition can be told apart from local edits.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from database import progress
from database.errors import BadValue
from database.model import rules
from database.model.codes import looks_like_code, read_code
from database.model.term import DESCRIPTOR, LEAD_IN, LINKS, RETIRED, Term
from database.model.term_file import Entry, TermFile
from database.model.vocabulary import reachable
from database.storage.change import Change
from database.text import count_of, name_key, series
from database.thesaurus import categories

# What an edition said of each term, by id: its name, scope note and links.
Edition = dict[int, dict[str, Any]]
_TAG = {"broader": "BT", "related": "RT", "use": "USE"}


def edition_document(standard: str) -> str:
    return f"edition of {standard}"


@dataclass
class LoadReport:
    standard: str = ""
    descriptors: int = 0
    lead_ins: int = 0
    # Local terms that the file has too.
    matched: int = 0
    # Against the edition loaded before, if there was one.
    changes: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        said = f"{count_of(self.descriptors, 'descriptor')} and {count_of(self.lead_ins, 'lead-in')}"
        said += f" as the standard thesaurus “{self.standard}”" * bool(self.standard)
        said += f"; {self.matched:,} of them were ours already" * bool(self.matched)
        said += f"; {count_of(len(self.changes), 'change')} since the last edition" * bool(self.changes)
        return said + f"; {count_of(len(self.conflicts), 'conflict')} with our terms" * bool(self.conflicts)


class Loader:
    def __init__(self, change: Change, file: TermFile, standard: str = "") -> None:
        self._change, self._file, self._standard = change, file, standard
        self.report = LoadReport(standard, remarks=list(file.remarks))
        stored = change.document(edition_document(standard)) if standard else {}
        self._old: Edition = {int(term_id): said for term_id, said in stored.items()}
        self._ids: dict[str, int] = {}
        self._links = {link: defaultdict[int, set[int]](set) for link in LINKS}

    def run(self) -> LoadReport:
        self._settle_lead_ins()
        self._find_terms()
        new: Edition = {term_id: self._said(self._file.entries[key]) for key, term_id in self._ids.items()}
        for key, term_id in progress.counted("Loading terms", self._ids.items(), 500):
            self._take_details(self._change.vocabulary[term_id], self._file.entries[key])
        for term_id in self._old.keys() - new.keys():
            term = self._change.vocabulary[term_id]
            self._change.put_term(
                replace(term, standard="", reference_only=False)
                if term.is_ours
                else Term(term_id, term.name, RETIRED)
            )
        self._relate(new)
        categories.ensure(self._change, self._file.category_names)
        if self._standard:
            self._change.put_document(
                edition_document(self._standard), {str(i): said for i, said in new.items()}
            )
            self.report.changes = self._differences(new) if self._old else []
        return self.report

    def _name(self, term_id: int) -> str:
        return f"“{self._change.vocabulary[term_id].name}”"

    def _settle_lead_ins(self) -> None:
        """Afterwards each lead-in in the file refers to descriptors only, and has no relations."""
        entries, remarks = self._file.entries, self.report.remarks
        for key in [key for key, entry in entries.items() if not entry.name or looks_like_code(entry.name)]:
            remarks.append(f"“{entries.pop(key).name}” cannot be a term's name, so it was left out.")
        above = {other for entry in entries.values() for other in entry.broader}
        for key, entry in entries.items():
            entry.use = {other for other in entry.use if other in entries and other != key}
            if entry.use and (entry.broader or entry.related or key in above):
                outcome = "Its relations were left out" if entry.says_use else "It was kept as a descriptor"
                remarks.append(f"“{entry.name}” is a lead-in with relations. {outcome}.")
                entry.use = entry.use if entry.says_use else set()
        for key, entry in entries.items():
            waiting, seen, targets = list(entry.use), {key}, set()
            while waiting:
                if (other := waiting.pop()) not in seen:
                    seen.add(other)
                    waiting += entries[other].use
                    targets |= set() if entries[other].use else {other}
            if entry.use and not targets:
                remarks.append(f"“{entry.name}” refers back to itself, so it was kept as a descriptor.")
            entry.use = targets
        self.report.lead_ins = sum(bool(entry.use) for entry in entries.values())
        self.report.descriptors = sum(not (entry.use or entry.retired) for entry in entries.values())

    def _find_terms(self) -> None:
        change = self._change
        by_uri = {
            term.uri: term.id for term in change.vocabulary.in_use() if term.uri and term.id in self._old
        }
        # A term that was renamed or retired here is still the one that the standard means.
        by_old_name = {name_key(said["name"]): term_id for term_id, said in self._old.items()}
        taken: set[int] = set()
        for key, entry in progress.counted("Matching terms", self._file.entries.items(), 500):
            if entry.retired:
                self._cross_off(entry)
                continue
            namesake = change.vocabulary.named(entry.name)
            candidates = (namesake and namesake.id, by_uri.get(entry.uri), by_old_name.get(key))
            wanted_by_name = (
                i
                for i in candidates
                if i
                and (
                    i == candidates[0]
                    or name_key(change.vocabulary[i].name) not in self._file.entries
                    or change.vocabulary[i].is_retired
                )
            )
            term_id = next((i for i in wanted_by_name if i not in taken), None)
            if term_id is None:
                term_id = change.add_term(
                    entry.name, reference_only=bool(self._standard) or entry.reference_only
                ).id
                change.edit_term(term_id, status=LEAD_IN if entry.use else DESCRIPTOR)
            else:
                self.report.matched += (
                    change.vocabulary[term_id].is_ours and not change.vocabulary[term_id].is_retired
                )
            taken.add(term_id)
            self._ids[key] = term_id

    def _cross_off(self, entry: Entry) -> None:
        vocabulary = self._change.vocabulary
        if looks_like_code(entry.code) and not vocabulary.has_code(entry.code):
            self._take_code(self._change.put_term(Term(vocabulary.last_id + 1, entry.name, RETIRED)), entry)

    def _said(self, entry: Entry) -> dict[str, Any]:
        links = {
            link: sorted(self._ids[key] for key in getattr(entry, link) if key in self._ids) for link in LINKS
        }
        return {
            name: held
            for name, held in ({"name": entry.name, "note": entry.scope_note} | links).items()
            if held
        }

    def _take_details(self, term: Term, entry: Entry) -> None:
        old, status = self._old.get(term.id, {}), LEAD_IN if entry.use else DESCRIPTOR
        if term.is_retired:
            return
        was = LEAD_IN if old.get("use") else DESCRIPTOR
        untouched = bool(old) and not term.is_ours and term.status == was
        if term.status != status and (untouched or (term.reference_only and not term.is_ours and not old)):
            term = replace(term, status=status)
        elif term.status != status and (not old or was != status):
            theirs = (
                f"says USE {series([f'“{self._file.entries[k].name}”' for k in sorted(entry.use)])}"
                if entry.use
                else "has it as a descriptor"
            )
            self.report.conflicts.append(
                f"“{term.name}” is a {term.status} here, but the file {theirs}. Ours was kept."
            )
        if old and entry.name != old["name"] and term.name != entry.name:
            if term.name == old["name"] and not term.is_ours:
                term = replace(term, name=entry.name)
            else:
                self.report.conflicts.append(
                    f"“{term.name}” is now called “{entry.name}” in the standard. Our name was kept."
                )
        note = entry.scope_note if term.scope_note in ("", old.get("note")) else term.scope_note
        if entry.scope_note not in (note, "", old.get("note")):
            self.report.conflicts.append(f"“{term.name}” has another scope note in the file. Ours was kept.")
        term = self._change.put_term(
            replace(
                term,
                scope_note=note,
                categories=tuple(sorted({*term.categories, *entry.categories})) * term.is_descriptor,
                standard=self._standard or entry.standard or term.standard,
                reference_only=term.reference_only and (bool(self._standard) or entry.reference_only),
                uri=entry.uri or term.uri,
            )
        )
        if entry.code and not self._standard:
            self._take_code(term, entry)

    def _take_code(self, term: Term, entry: Entry) -> None:
        try:
            if term.code is None:
                self._change.edit_term(term.id, code=rules.free_code(self._change.vocabulary, entry.code))
            elif term.code != read_code(entry.code):
                raise BadValue(f"It has the code {term.code_text} for good.")
        except BadValue as error:
            self.report.conflicts.append(f"“{term.name}” did not get the code {entry.code}. {error}")

    def _relate(self, new: Edition) -> None:
        """Our links, less those that the standard has dropped, plus those that it has added."""
        vocabulary = self._change.vocabulary
        added: list[tuple[str, int, int]] = []
        for term in vocabulary.in_use():
            old, now = self._old.get(term.id, {}), new.get(term.id, {})
            for link in ("use",) if term.is_lead_in else ("broader", "related"):
                before, after, held = set(old.get(link, ())), set(now.get(link, ())), set(getattr(term, link))
                if link == "use":
                    # What a lead-in refers to is one statement: it is ours or theirs, never a mixture.
                    theirs = bool(after) and (not held or held == before)
                    self._links[link][term.id] = after if theirs else held
                    if after and not theirs and after not in (held, before):
                        self.report.conflicts.append(
                            f"“{term.name}” refers to other descriptors in the file. Ours were kept."
                        )
                else:
                    self._links[link][term.id] = {
                        i for i in held - (before - after) if vocabulary[i].is_descriptor
                    }
                    added += [(link, term.id, other) for other in sorted(after - before - held)]
        self._settle_use()
        for link, term_id, other in progress.counted("Relating terms", added, 2000):
            self._add_link(link, term_id, other, new)
        for term in progress.counted("Relating terms", list(vocabulary.in_use()), 2000):
            links = {link: tuple(sorted(self._links[link][term.id])) for link in LINKS}
            self._change.put_term(replace(term, **links))  # type: ignore[arg-type]
        self._report_related_ancestors(added)

    def _settle_use(self) -> None:
        vocabulary, use = self._change.vocabulary, self._links["use"]
        for term_id in [term_id for term_id, targets in use.items() if vocabulary[term_id].is_lead_in]:
            reached, waiting = {term_id}, list(use[term_id])
            while waiting:
                if (other := waiting.pop()) not in reached:
                    reached.add(other)
                    waiting += use[other]
            use[term_id] = {other for other in reached if vocabulary[other].is_descriptor}
            if any(vocabulary[other].is_retired for other in reached) or not use[term_id]:
                term, use[term_id] = vocabulary[term_id], set()
                self._change.put_term(
                    replace(term, status=DESCRIPTOR, use=())
                    if term.is_ours
                    else Term(term_id, term.name, RETIRED)
                )
                if term.is_ours:
                    self.report.conflicts.append(
                        f"What “{term.name}” referred to is gone, so it is now a descriptor."
                    )

    def _add_link(self, link: str, term_id: int, other: int, new: Edition) -> None:
        vocabulary, links = self._change.vocabulary, self._links[link]
        if len(self._links["use"][other]) == 1 and "use" not in new[other]:
            (other,) = self._links["use"][other]  # Merged here: the relation follows it.
        elif other == term_id:
            self.report.remarks.append(
                f"{self._name(term_id)} has a {_TAG[link]} to itself, which was left out."
            )
        if other == term_id or not vocabulary[other].is_descriptor:
            return
        if link == "broader" and term_id in self._above(other):
            ours = term_id in vocabulary.ancestors(other)
            cycle = "a cycle with our relations" if ours else "a cycle"
            said = f"{self._name(term_id)} BT {self._name(other)} would make {cycle}, so it was left out."
            (self.report.conflicts if ours else self.report.remarks).append(said)
            return
        links[term_id].add(other)
        if link == "related":
            links[other].add(term_id)

    def _above(self, term_id: int) -> set[int]:
        return reachable(term_id, self._links["broader"].__getitem__)

    def _report_related_ancestors(self, added: list[tuple[str, int, int]]) -> None:
        fresh = {(link, *sorted(pair)) for link, *pair in added}
        for term_id in sorted({term_id for _, term_id, _ in added}):
            for other in sorted(self._above(term_id) & self._links["related"][term_id]):
                theirs = ("related", *sorted((term_id, other))) in fresh
                if theirs or other not in self._old.get(term_id, {}).get("related", ()):
                    said = f"{self._name(term_id)} is related to {self._name(other)}, which is also above it. Both were kept."
                    (self.report.remarks if theirs else self.report.conflicts).append(said)

    def _differences(self, new: Edition) -> list[str]:
        found = [f"New: {self._name(term_id)}." for term_id in new if term_id not in self._old]
        for term_id, old in self._old.items():
            if term_id not in new:
                kept = " It stays, as one of ours." * (not self._change.vocabulary[term_id].is_retired)
                found.append(f"Dropped: “{old['name']}”.{kept}")
            elif (now := new[term_id]) != old:
                parts = [f"was “{old['name']}”"] * (old["name"] != now["name"]) + ["new scope note"] * (
                    old.get("note") != now.get("note")
                )
                for link in LINKS:
                    before, after = set(old.get(link, ())), set(now.get(link, ()))
                    parts += [f"gains {_TAG[link]} {self._name(other)}" for other in sorted(after - before)]
                    parts += [f"loses {_TAG[link]} {self._name(other)}" for other in sorted(before - after)]
                found.append(f"Changed: “{now['name']}”: {'; '.join(parts)}.")
        return found
