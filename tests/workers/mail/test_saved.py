"""With no mail server, messages are files."""

import stat

from tests.support.service import wait_for
from tests.support.smtp import Received
from tests.workers.mail.desk import BUYER, Desk, pdf_text


def test_it_saves_a_file_and_does_not_say_sent(desk, tmp_path):
    delivery = desk.delivery(desk.mail())
    (file,) = (tmp_path / "mail").iterdir()
    detail = f"Not sent, since no mail server is set. Saved as mail/{file.name} in the data folder."
    assert (delivery["status"], file.suffix, stat.S_IMODE(file.stat().st_mode)) == ("saved", ".eml", 0o600)
    assert delivery["recipients"] == [{"address": BUYER, "status": "saved", "detail": detail}]
    saved = Received("", [], file.read_bytes(), False)
    assert (saved.message["To"], saved.message["Message-ID"]) == (BUYER, delivery["message_id"])
    assert "220DBB" in pdf_text(*saved.attachments.values())


def test_it_tries_again_when_it_cannot_write(desk, tmp_path):
    desk.configure(mail_retry_seconds=0.1)
    (tmp_path / "mail").touch()
    path = desk.mail()
    assert desk.delivery(path)["status"] == "retrying"
    (tmp_path / "mail").unlink()
    assert desk.settled(path, "mail")["status"] == "saved"


def test_deleting_a_selection_removes_its_files_and_stops_its_mail(desk, tmp_path):
    desk.mail()
    others = set((tmp_path / "mail").iterdir())
    path = desk.mail()
    desk.api.post(f"{path}/email")
    desk.work("mail")
    desk.api.post(f"{path}/email")
    assert len(list((tmp_path / "mail").iterdir())) == 3
    assert desk.api.delete(path).status_code == 204
    desk.work("mail")
    assert set((tmp_path / "mail").iterdir()) == others


def test_a_worker_on_another_disk_removes_deleted_and_expired_files(stack, monkeypatch, tmp_path):
    stack.redis()
    folder = tmp_path / "worker" / "mail"
    folder.mkdir(parents=True)
    (folder / "notes.eml").touch()
    stack.worker("mail", data_dir=folder.parent, lease_seconds=0.5)
    desk = Desk(stack.store(data_dir=tmp_path / "api"), monkeypatch)
    kept, deleted = (desk.settled(path) | {"path": path} for path in (desk.select(), desk.select()))
    desk.api.delete(deleted["path"])
    brief = Desk(stack.store(retention_days=3 / 86400), monkeypatch)
    brief.select()
    before = {"notes", *(each["message_id"][1:33] for each in (kept, deleted))}
    wait_for(lambda: {file.stem for file in folder.glob("*.eml")} - before)
    wait_for(lambda: {file.stem for file in folder.iterdir()} == {"notes", kept["message_id"][1:33]})
