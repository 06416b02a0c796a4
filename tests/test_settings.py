import pytest

from airsel.settings import Settings, SettingsError, read_settings


def test_it_reads_typed_values_and_ignores_empty_ones():
    settings = read_settings(Settings, {"AIRSEL_MAX_QUEUE": " 7 ", "AIRSEL_PAPER": "A4", "AIRSEL_RETENTION_DAYS": ""})
    assert (settings.max_queue, settings.paper, settings.retention_days) == (7, "a4", 365)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("AIRSEL_MAX_QUEUE", "1.5"),
        ("AIRSEL_MAX_QUEUE", "0"),
        ("AIRSEL_LEASE_SECONDS", "nan"),
        ("AIRSEL_APPENDFSYNC", "often"),
        ("AIRSEL_SITE_LOGO", __file__),
        ("AIRSEL_REDIS_URL", "localhost:6379"),
        ("AIRSEL_REDIS_URL", "redis://localhost:port"),
        ("AIRSEL_REDIS_URL", "redis://localhost/jobs"),
        ("AIRSEL_REDIS_URL", "redis://localhost?db=jobs"),
        ("AIRSEL_REDIS_URL", "redis://localhost/-1"),
        ("AIRSEL_REDIS_URL", "redis://localhost/1?db=2"),
        ("AIRSEL_REDIS_URL", "redis://localhost?decode_responses=true"),
        ("AIRSEL_REDIS_URL", "redis://localhost?socket_timeout=long"),
        ("AIRSEL_REDIS_URL", "redis://localhost?ssl_ca_certs=ca.pem"),
        ("AIRSEL_REDIS_URL", "redis://localhost?password=a#b"),
        ("AIRSEL_REDIS_URL", "rediss://localhost?ssl_cert_reqs=CERT_NONE"),
        ("AIRSEL_REDIS_URL", "REDIS://localhost"),
        ("AIRSEL_REDIS_URL", "unix://run/redis.sock"),
    ],
)
def test_it_names_a_faulty_variable(name, value):
    with pytest.raises(SettingsError, match=f"^{name} must"):
        read_settings(Settings, {name: value})


def test_it_names_every_fault_at_once_and_shows_no_secret():
    with pytest.raises(SettingsError) as caught:
        read_settings(Settings, {"AIRSEL_REDIS_URL": "http://:hunter2@localhost", "AIRSEL_PAPER": "a3"})
    assert [line.split()[0] for line in str(caught.value).splitlines()] == ["AIRSEL_REDIS_URL", "AIRSEL_PAPER"]
    assert "hunter2" not in str(caught.value)
    assert "hunter2" not in repr(Settings(redis_url="redis://:hunter2@localhost"))
