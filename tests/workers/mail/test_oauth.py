"""XOAUTH2 by client credentials, against a token service and a mail server on loopback."""

from urllib.parse import parse_qs

import pytest

from airsel.settings import SettingsError, read_settings
from airsel.workers.mail import oauth
from airsel.workers.mail.settings import MailSettings
from tests.support.receiver import Receiver, Reply
from tests.support.service import variables
from tests.support.smtp import SmtpServer
from tests.workers.mail.desk import detail, logged

MAILBOX, SECRET = "quotes@example.com", "s3cret&=+ ż"
CLIENT = {"smtp_oauth_client_id": "app-1", "smtp_oauth_client_secret": SECRET}


def granted(token, seconds=3599):
    return Reply(200, body={"token_type": "Bearer", "access_token": token, "expires_in": seconds})


@pytest.fixture
def servers(desk, tmp_path):
    oauth.forget_token()
    with Receiver() as tokens, SmtpServer("smtp+starttls", login=(MAILBOX, ""), folder=tmp_path) as smtp:
        smtp.settings["smtp_url"] = smtp.settings["smtp_url"].replace(":@", "@")
        desk.configure(**smtp.settings, **CLIENT, smtp_oauth_token_url=f"{tokens.url}/token", mail_retry_seconds=0.1)
        yield tokens, smtp


@pytest.mark.parametrize("token", ["short", "e" * 2400], ids=["short", "as long as a real one"])
def test_it_logs_in_with_one_token_for_many_messages(desk, servers, token):
    tokens, smtp = servers
    desk.configure(smtp_oauth_scope="https://mail.example.com/.default")
    tokens.replies, smtp.tokens = [granted(token)], [token]
    assert [desk.delivery(desk.mail())["status"] for _ in range(2)] == ["sent", "sent"]
    assert (smtp.logins, smtp.received[0].sender) == ([(MAILBOX, token)] * 2, MAILBOX)
    (asked,) = tokens.posts
    assert parse_qs(asked.body.decode()) == {
        "grant_type": ["client_credentials"],
        "client_id": ["app-1"],
        "client_secret": [SECRET],
        "scope": ["https://mail.example.com/.default"],
    }


def test_a_token_that_is_refused_or_near_its_end_is_replaced(desk, servers, caplog):
    tokens, smtp = servers
    tokens.replies, smtp.tokens = [granted("revoked"), granted("ending", "30"), granted("new")], ["ending", "new"]
    path = desk.mail()
    assert detail(desk.delivery(path)) == "The mail server refused the service's login: 535 5.7.3"
    assert desk.settled(path, "mail")["status"] == desk.delivery(desk.mail())["status"] == "sent"
    assert [token for _, token in smtp.logins] == ["revoked", "ending", "new"]
    assert '"enhanced_code":"5.7.3"' in logged(caplog)
    assert [word for word in ("revoked", "s3cret", "quotes") if word in logged(caplog)] == []


def test_mail_is_held_while_there_is_no_token(desk, servers, caplog):
    tokens, smtp = servers
    desk.configure(mail_retry_seconds=600)
    replies = {
        "401 invalid_client": Reply(401, body={"error": "invalid_client", "error_description": "app-1 is wrong"}),
        "307": Reply(307, (("Location", f"{tokens.url}/other"),)),
        "200": granted("two\r\nlines"),
        "503": Reply(503, body=["not an object"]),
    }
    for said, reply in replies.items():
        tokens.replies = [reply]
        held = desk.delivery(desk.mail())
        assert (held["status"], detail(held)) == ("retrying", f"The token service gave no token: {said}.")
    assert ({each.path for each in tokens.posts}, smtp.logins) == ({"/token"}, [])
    assert "invalid_client" in logged(caplog)
    assert "app-1" not in logged(caplog)


def test_a_token_service_with_a_bad_certificate_gets_no_secret(desk, servers, tmp_path):
    with Receiver(tmp_path) as stranger:
        desk.configure(smtp_oauth_token_url=stranger.url)
        assert "certificate that is not trusted" in detail(desk.delivery(desk.mail()))
    assert stranger.posts == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"smtp_oauth_token_url": ""}, "OAUTH_TOKEN_URL must be set"),
        ({"smtp_oauth_client_secret": ""}, "OAUTH_CLIENT_SECRET must be set"),
        ({"smtp_oauth_token_url": "http://login.example.com/token"}, "OAUTH_TOKEN_URL must use https"),
        ({"smtp_url": "smtps://mail.example.com"}, "URL must have the mailbox"),
        ({"smtp_url": "smtps://quotes:s3cret@mail.example.com"}, "URL must have the mailbox and no password"),
        ({"smtp_url": "smtp://quotes@mail.example.com"}, "URL must use smtp.starttls"),
    ],
)
def test_half_a_set_up_stops_the_start(change, fault):
    whole = {"smtp_url": "smtps://quotes@mail.example.com", "smtp_oauth_token_url": "https://login.example.com/token"}
    assert "s3cret" not in repr(read_settings(MailSettings, variables(whole | CLIENT)))
    with pytest.raises(SettingsError, match=f"AIRSEL_SMTP_{fault}"):
        read_settings(MailSettings, variables(whole | CLIENT | change))
