import io

import pytest

from slowfade.web import uploads
from slowfade.web.app import MOST_REQUEST_BYTES

ADDRESSES = ["/", "/answer", "/page.css", "/static/page.js", "/download/policy.h"]
JSON = {"Accept": "application/json"}


@pytest.mark.parametrize("address", ADDRESSES)
@pytest.mark.parametrize("host", ["other.test", "localhost.other.test", "127.0.0.1.other.test:80"])
def test_a_foreign_host_is_refused(client, address, host):
    assert client.get(address, headers={"Host": host}).status_code == 400


@pytest.mark.parametrize("origin", ["http://other.test", "null", "http://localhost:81"])
def test_a_foreign_origin_is_refused(client, origin):
    for address in ADDRESSES:
        assert client.get(address, headers={"Origin": origin}).status_code == 403
    assert client.post("/upload", headers={"Origin": origin}).status_code == 403
    assert client.get("/", headers={"Origin": "http://localhost"}).status_code == 200


@pytest.mark.parametrize("site", ["cross-site", "same-site"])
def test_another_site_may_only_link_to_the_form_and_that_starts_nothing(client, pvgis, site):
    link = {"Sec-Fetch-Site": site, "Sec-Fetch-Dest": "document"}
    query = "?source=site&site=10,20&answer=now"
    for address in ADDRESSES[1:]:
        assert client.get(address + query, headers=link).status_code == 403
    for destination in ("image", "iframe", "empty"):
        assert client.get("/", headers=link | {"Sec-Fetch-Dest": destination}).status_code == 403
    assert 'value="10,20"' in client.get(f"/{query}", headers=link).text
    assert not pvgis.queries


def test_the_page_allows_nothing_inline_or_from_elsewhere(client):
    policy = client.get("/").headers["Content-Security-Policy"]
    sources = {source for rule in policy.split("; ") for source in rule.split()[1:]}
    assert sources == {"'none'", "'self'", "data:"}
    assert policy.startswith("default-src 'none'")


def test_a_file_that_is_too_large_is_refused_unread(client):
    response = client.post(
        "/upload",
        headers=JSON,
        content_type="multipart/form-data; boundary=b",
        environ_overrides={"CONTENT_LENGTH": str(MOST_REQUEST_BYTES + 1)},
    )
    assert response.status_code == 413
    assert "50 MB" in response.json["faults"]["weather"]


def test_only_the_files_last_used_are_kept(tmp_path):
    store = uploads.Uploads(tmp_path)
    tickets = [store.add("a.csv", bytes([number])) for number in range(uploads.MOST_FILES)]
    store.find(tickets[0])
    store.add("a.csv", b"one more")
    assert len(list(tmp_path.iterdir())) == uploads.MOST_FILES
    assert store.find(tickets[0]).stored.read_bytes() == b"\0"
    with pytest.raises(uploads.InputError, match=r"no longer has 'a\.csv'"):
        store.find(tickets[1])


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ("../up.csv", "up.csv"),
        (r"C:\Users\me\sun.csv", "sun.csv"),
        ("pvlib:703165TY.csv", "pvlib:703165TY.csv"),
        ("", "weather.csv"),
    ],
)
def test_an_upload_s_name_is_no_path(tmp_path, given, plain):
    store = uploads.Uploads(tmp_path)
    upload = store.find(store.add(given, b"1"))
    assert upload.name == plain
    assert list(tmp_path.iterdir()) == [upload.stored]
    assert upload.stored.name.isalnum()


def test_a_path_in_place_of_a_ticket_is_not_opened(ask, tmp_path):
    (tmp_path / "sun.csv").write_text("time,GHI (W/m2)\n")
    assert "no longer has" in ask(source="file", weather=tmp_path / "sun.csv")["faults"]["weather"]


def test_a_message_calls_an_upload_by_its_own_name_and_as_text(client, ask):
    file = (io.BytesIO(b"%PDF-1.7"), "<i>sun.csv")
    ticket = client.post("/upload", data={"file": file}, headers=JSON).json["ticket"]
    fault = ask(source="file", weather=ticket)["faults"]["weather"]
    assert fault.startswith("<p>&lt;i&gt;sun.csv: ")
