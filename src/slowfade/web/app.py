"""The addresses of the page. Each takes the form's fields as its query.

GET  /                the form; with `answer=now` the answer too, for a browser without scripts
GET  /answer          the answer as it comes, one JSON object to a line
GET  /download/NAME   the header, the scenario or the report
POST /upload          keeps a weather file

A fetch of weather that failed is tried again only with `answer=fetch`.
"""

import io
import json
from collections.abc import Iterator
from pathlib import Path

from flask import (
    Blueprint,
    Flask,
    Response,
    abort,
    current_app,
    redirect,
    request,
    send_file,
    stream_with_context,
)
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from slowfade.errors import InputError, SlowfadeError
from slowfade.web import fields, views
from slowfade.web.answers import Answer, Designer, Headline, Waiting
from slowfade.web.downloads import DOWNLOADS
from slowfade.web.form import GENERAL, Fault, Form
from slowfade.web.guards import comes_from_elsewhere, guard
from slowfade.web.tasks import Abandoned
from slowfade.web.uploads import MOST_BYTES, TOO_LARGE, Uploads

MOST_REQUEST_BYTES = MOST_BYTES + 100_000  # a file, and the form around it
_UNFORESEEN = (
    "The design failed on these inputs, and that is a fault of slowfade's. The terminal in which "
    "`slowfade serve` runs has the details."
)

pages = Blueprint("pages", __name__)


def _uploads() -> Uploads:
    return current_app.extensions["uploads"]


def _follow(form: Form) -> Iterator[Waiting | Headline | Answer]:
    """If no answer comes, the form's faults say why."""
    if form.faults:
        return
    designer: Designer = current_app.extensions["designer"]
    has_left = request.environ.get("waitress.client_disconnected", lambda: False)
    try:
        yield from designer.follow(form, has_left)
    except Abandoned:
        return
    except InputError as error:
        form.blame(error)
    except SlowfadeError as error:
        form.faults[GENERAL] = Fault(str(error))
    except Exception:
        current_app.logger.exception("The design failed for %s", form.query())
        form.faults[GENERAL] = Fault(_UNFORESEEN)


def _whole_answer(form: Form) -> Answer | None:
    answers = [step for step in _follow(form) if isinstance(step, Answer)]
    return answers[0] if answers else None


@pages.get("/")
def page() -> ResponseReturnValue:
    form = Form.read(request.args, _uploads())
    if comes_from_elsewhere():
        return views.page(form, starts=False)
    return views.page(form, _whole_answer(form) if "answer" in request.args else None)


@pages.get("/page.css")
def style() -> ResponseReturnValue:
    return Response(views.style(), mimetype="text/css")


@pages.get("/answer")
def answer() -> ResponseReturnValue:
    form = Form.read(request.args, _uploads())

    def lines() -> Iterator[str]:
        if form.undone:
            yield json.dumps(views.news_of_undoing(form)) + "\n"
        for step in _follow(form):
            yield json.dumps(views.news(form, step)) + "\n"
        if form.faults:
            yield json.dumps(views.bad_news(form)) + "\n"

    return Response(stream_with_context(lines()), mimetype="application/x-ndjson")


@pages.get("/download/<name>")
def download(name: str) -> ResponseReturnValue:
    if name not in DOWNLOADS:
        abort(404)
    form = Form.read(request.args, _uploads())
    answer = _whole_answer(form)
    if answer is None:
        return views.page(form), 400
    content = DOWNLOADS[name](answer).encode()
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _keep_the_file() -> str:
    try:
        file = request.files.get("file")
    except RequestEntityTooLarge:
        raise InputError(TOO_LARGE, status=413) from None
    if file is None or not file.filename:
        raise InputError("Choose a file first.")
    return _uploads().add(file.filename, file.read())


@pages.post("/upload")
def upload() -> ResponseReturnValue:
    """The page's script gets the file's ticket. A browser without scripts gets the next page."""
    is_from_the_script = request.accept_mimetypes.best == "application/json"
    of_the_file = {fields.SOURCE.name: "file"}
    try:
        ticket = _keep_the_file()
    except InputError as error:
        form = Form.read(request.args.to_dict() | of_the_file, _uploads())
        form.faults[fields.UPLOAD.name] = Fault(str(error))
        refusal = views.bad_news(form) if is_from_the_script else views.page(form)
        return refusal, error.details.get("status", 400)
    if is_from_the_script:
        return {"ticket": ticket}
    form = Form.read(request.form.to_dict() | of_the_file, _uploads())
    return redirect(form.address_with_file(ticket), 303)


def create_app(upload_folder: Path) -> Flask:
    """It begins to warm up at once."""
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.extensions["uploads"] = Uploads(upload_folder)
    app.extensions["designer"] = Designer()
    guard(app)
    app.register_blueprint(pages)
    return app
