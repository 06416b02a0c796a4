"""What revisions size, store and share, on a real server with the test in the worker's place."""

import io
from contextlib import closing

import orjson
import pypdf
import pytest

import airsel
from airsel.enquiries.inputs import request_of
from airsel.selection.inputs.examples import load_examples
from airsel.services.actions import batches, revisions, uploads
from airsel.workers.batches import chunk_job, exports
from airsel.workers.batches.building import build
from airsel.workers.batches.stored import StoredBatch
from airsel.workers.runner import run_next
from airsel.workers.store import backup
from airsel.workers.store.job_store import Overloaded
from airsel.workers.store.usage import used_bytes
from tests.support.service import Stack
from tests.workers.batches.quotes import GENERATOR, archive, generators, pdf_text


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("quotes"))) as stack:
        stack.redis()
        yield stack


@pytest.fixture
def store(server):
    store = server.store()
    store.redis.flushall()
    return store


@pytest.fixture
def sized(monkeypatch):
    """The numbers of the rows that have been sized."""
    numbers, real = [], chunk_job.size_rows

    def size_rows(table, rows, **options):
        numbers.extend(row["row"] for row in rows)
        return real(table, rows, **options)

    monkeypatch.setattr(chunk_job, "size_rows", size_rows)
    return numbers


def work(store):
    while store.redis.zcard("airsel:waiting:exports"):
        run_next(store, "exports")


def done(store, job):
    work(store)
    return batches.find(store, job.owner, job.id)


def start(store, requests, **options):
    return uploads.submit_json(store, "a", orjson.dumps(requests), options)


def results(store, job):
    batch = StoredBatch(store, job)
    return [each for index in range(batch.chunk_count) for each in batch.sized(index)]


def file(*references):
    return "Reference,Duty,RPM,HP,Drive\n" + "".join(f"{each},engine,1200,200,generator\n" for each in references)


def test_only_new_rows_are_sized_and_stored(store, sized):
    first = done(store, uploads.submit_file(store, "a", file(*range(100)).encode(), "", {}))
    size = used_bytes(store.redis)["a"]
    sized.clear()
    second = done(store, revisions.revise(store, first, {"replace": {50: GENERATOR}, "remove": [70]}))
    assert sized == [50]
    assert used_bytes(store.redis)["a"] < 1.3 * size
    third = done(store, revisions.revise_with_file(store, second, file("top", *range(48)).encode(), "", {}))
    assert sized == [50, 2]
    assert [each.result for each in results(store, third)[1:]] == [each.result for each in results(store, first)[:48]]


def test_a_question_on_a_cell_moves_with_its_row_and_reaches_the_customer_in_other_words(store, sized):
    header, asked = "Reference,Duty,RPM,HP,Drive,P1\n", "A,engine,1200,200,generator,60 psi\n"
    job = done(store, uploads.submit_file(store, "a", (header + asked).encode(), "", {}))
    for count in (1, 2):
        text = header + "B,engine,1200,200,generator\n" * count + asked
        job = done(store, revisions.revise_with_file(store, job, text.encode(), "", {}))
        digest, result = results(store, job)[-1]
        assert digest["to_confirm"][0].startswith(f"Row {2 + count}, column F (P1)")
        assert orjson.loads(result)["to_confirm"] == digest["to_confirm"]
    assert (sized, [change["reference"] for change in revisions.changes(store, job)]) == ([2, 2, 3], ["B"])
    text = pdf_text(b"".join(build(StoredBatch(store, job), "quote.pdf", store.settings)))
    assert ('Item 3: Your enquiry has "60 psi" under "P1"' in text, "column F" in text) == (True, False)


def test_fixing_a_faulty_row_does_not_settle_a_cell_that_was_never_asked_about(store):
    text = "Duty,RPM,HP,Drive,Peak shock torque\nengine,fast,200,generator,9000\n"
    job, statuses = done(store, uploads.submit_file(store, "a", text.encode(), "", {})), []
    for _ in range(2):
        job = done(store, revisions.revise(store, job, {"replace": {2: GENERATOR}}))
        statuses.append(results(store, job)[0].digest["status"])
    assert statuses == ["provisional", "selected"]


def test_a_cancelled_revision_has_its_unchanged_rows_and_the_next_sizes_the_rest(store, sized):
    first = done(store, start(store, generators(3)))
    second = batches.cancel(store, "a", revisions.revise(store, first, {"replace": {2: GENERATOR}}).id)
    assert [bool(each.result) for each in results(store, second)] == [True, False, True]
    assert [batches.summary(store, second)[name] for name in ("done", "not_run")] == [2, 1]
    sized.clear()
    assert batches.summary(store, done(store, revisions.revise(store, second, {"remove": [1]})))["done"] == 2
    assert sized == [2]


def test_revisions_outlast_expiry_and_a_backup_and_leave_nothing(server, store):
    jobs = [done(store, start(store, generators(25)))]
    for row in (1, 2, 25):
        jobs.append(done(store, revisions.revise(store, jobs[-1], {"replace": {row: GENERATOR}})))
    before = [(results(store, job), revisions.changes(store, job)) for job in jobs[2:]]
    store.redis.zadd("airsel:expiry", {job.id: 0 for job in jobs[:2]})
    store.sweep()
    saved = io.BytesIO()
    assert backup.back_up(store, saved) == backup.check(saved) == {"batch": 2}
    other = server.store(redis_url=server.redis_url.removesuffix("0") + "1")
    backup.restore(other, saved, replace=False)
    assert used_bytes(other.redis) == used_bytes(store.redis)
    for each in (store, other):
        assert revisions.revisions(each, jobs[3]) == jobs[2:]
        assert [(results(each, job), revisions.changes(each, job)) for job in jobs[2:]] == before
        with pytest.raises(revisions.Superseded, match="revision 4"):
            revisions.revise(each, jobs[2], {"remove": [3]})
        each.delete(jobs[2])
        assert results(each, jobs[3]) == before[1][0]
        each.delete(jobs[3])
        names = ("job", "children", "revisions", "index")
        assert [key for name in names for key in each.redis.keys(f"airsel:{name}*")] == []
        assert used_bytes(each.redis) == {}


def test_an_alternative_is_quoted_as_itself_and_sends_no_mail():
    request = load_examples()["hoist-stop"] | {"email": "buyer@example.com"}
    result = airsel.select(request)
    assert result["alternatives"]
    for unit in result["alternatives"]:
        [line] = revisions.lines_for(request, result, unit)
        assert (airsel.select(line)["selection"]["name"], "email" in line) == (unit["name"], False)


def test_a_press_is_quoted_with_its_clutch_and_brake_and_a_catalog_unit_unsized(server, store):
    request = load_examples()["press-clutch"]
    result = airsel.select(request)
    other = result["alternatives"][0]
    lines = [*revisions.lines_for(request, result), {"duty": "replace", "model": "16E475", "elements": 2}]
    text, pages, job = quotation(server, store, lines)
    units = [each.digest["unit"] for each in results(store, job)]
    assert units == [result["selection"]["name"], result["companion"]["name"], "dual 16E475"]
    assert (pages, "Drive a press" in text, "Stop a press" in text) == (1, True, True)
    assert "Item 3: Offered by its number alone" in text
    clutch, brake = revisions.lines_for(request, result, other)
    assert (clutch["model"], brake) == (other["model"], request | {"duty": "press"})


def test_a_comparison_has_what_differs_and_not_what_is_spelled_anew():
    before = GENERATOR | {"notes": "Urgent"}
    after = GENERATOR | {"power": 400, "speed": {"value": 1200, "unit": "r/min"}}
    change = revisions.compare((before, airsel.select(before)), (after, airsel.select(after)))
    assert [(each["label"], each["before"], each["after"]) for each in change["fields"]] == [
        ("Power", "200 hp", "400 hp"),
        ("Notes", "Urgent", None),
    ]
    assert change["before"]["unit"] == "12CB350" != change["after"]["unit"]


def test_a_line_is_edited_in_plain_notation_with_the_cells_that_were_refused(store):
    text = "Duty;Speed (rpm);Inertia;Time (s);Power (kW)\nstop;1.200;2,5 kg.m2;#REF!;\n"
    job = uploads.submit_file(store, "a", text.encode(), "", {})
    batch = StoredBatch(store, job)
    request = request_of(batch.table, batch.stored_row(2).row)
    assert (request["speed"]["value"], request["inertia"], request["time"]) == ("1200", "2.5 kg.m2", "#REF!")


def test_an_archive_that_takes_long_is_built_as_it_is_read(store, monkeypatch):
    job = done(store, start(store, generators(11)))
    monkeypatch.setattr(exports, "_SILENCE_S", 0)
    built = exports.UnstoredFile(store, job, "sheets.zip")
    assert (built.growing, len(archive(b"".join(built.pieces())).namelist())) == (True, 11)


@pytest.mark.parametrize("ending", ["read", "cut short", "never read"])
def test_a_growing_archive_counts_among_the_four_until_it_ends(store, monkeypatch, ending):
    job = done(store, start(store, generators(1)))
    monkeypatch.setattr(exports, "_SILENCE_S", 0)
    monkeypatch.setattr(exports, "free_bytes", lambda _: 0)
    growing = [exports.fetch(store, job, "sheets.zip") for _ in range(4)]
    with pytest.raises(Overloaded):
        exports.fetch(store, job, "results.csv")
    if ending == "read":
        list(growing[0].pieces())
    elif ending == "cut short":
        with closing(growing[0].pieces()) as pieces:
            next(pieces)
    else:
        del growing[0]
    first, second = (exports.fetch(store, job, "results.csv") for _ in range(2))  # a complete file holds no place
    assert first.size == second.size > 0


def quotation(server, store, requests, **settings):
    job = done(store, start(store, requests, reference="Q-7", customer="Łódź <b>Mills</b>"))
    pdf = b"".join(build(StoredBatch(store, job), "quote.pdf", server.store(**settings).settings))
    return pdf_text(pdf), len(pypdf.PdfReader(io.BytesIO(pdf)).pages), job


def test_three_lines_with_their_questions_and_long_terms_fit_one_page(server, store):
    terms = server.folder / "terms.txt"
    terms.write_text(
        "".join(f"{n}. {'The goods stay ours until they are paid for in full. ' * 4}\n" for n in range(20))
    )
    vague = {"duty": "start", "speed": 900, "inertia": 500, "time": 3, "customer": "A rival"}
    requests = [load_examples()["hoist-stop"], vague, {"duty": "engine", "speed": "fast", "reference": "Pump"}]
    text, pages, job = quotation(server, store, requests, site_terms=terms, site_name="Northfield Drives")
    assert pages == 1
    for words in ("Northfield Drives", "Łódź <b>Mills</b>", "Q-7", "Revision 1", "Stop a load", "19. The goods"):
        assert words in text
    assert "Item 3: How fast does the shaft turn on which the clutch will sit?" in text
    for each in results(store, job)[:2]:
        assert all(question["question"] in text for question in orjson.loads(each.result)["questions"])
    assert not any(words in text for words in ("A rival", "Total", "on request", "sheet comes"))
