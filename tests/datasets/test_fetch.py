import hashlib
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import cghseg
from cghseg.datasets import bladder as dataset
from cghseg.datasets import download
from tests.builders import contents, read_tsv

BODY = (
    b"BAC,Chromosome,Position,338_log2ratio,338_GNL,195_log2ratio,195_GNL\na,23,5,-0.5,-1,0.1,0\n"
)


@pytest.fixture
def server(monkeypatch):
    """A stand-in for the cohort's address, on loopback."""
    state = SimpleNamespace(status=200, body=BODY, requests=0, busy=0)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            self.send_response(503 if state.requests <= state.busy else state.status)
            self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()
            self.wfile.write(state.body)

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(dataset, "URL", f"http://127.0.0.1:{http.server_port}/CGHdataset.csv")
        monkeypatch.setattr(dataset, "SHA256", hashlib.sha256(BODY).hexdigest())
        monkeypatch.setattr(download, "PAUSES", (0.01, 0.01))
        monkeypatch.setenv("CGHSEG_CACHE", "cache")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield state
        http.shutdown()


def test_a_download_is_cached_and_cited(command, server):
    for folder in "one", "two":
        assert "Stransky" in command("fetch", "bladder", "-o", folder).err
    assert server.requests == 1
    assert Path("two/probes.tsv").read_text() == "probe\tchrom\tpos\t338\t195\na\tX\t5\t-0.5\t0.1\n"
    assert (
        Path("two/samples.tsv").read_text() == "sample\tstage\tpatient\tt_category\tgrade\tsex\n"
        "338\tTa\tP338\tTa\tG1\tfemale\n195\tT2+\tP195\tT3\tG3\tfemale\n"
    )


@pytest.mark.parametrize(("status", "body"), [(404, BODY), (200, BODY[:20]), (200, BODY[::-1])])
def test_a_failed_download_names_the_cure_and_leaves_nothing(command, server, status, body):
    server.status, server.body = status, body
    assert "--from FILE" in command("fetch", "bladder", "-o", "out", status=2).err
    assert contents(".") == {}


def test_a_download_is_tried_again_and_honours_the_umask(command, server):
    server.busy, usual = 2, os.umask(0o027)
    try:
        command("fetch", "bladder", "-o", "out")
    finally:
        os.umask(usual)
    [path] = Path("cache").rglob("*.csv")
    assert (server.requests, path.stat().st_mode & 0o777) == (3, 0o640)


def test_a_changed_copy_is_refused(command):
    Path("copy.csv").write_bytes(BODY)
    assert "SHA-256" in command("fetch", "bladder", "--from", "copy.csv", "-o", "out", status=2).err


@pytest.mark.slow
def test_the_real_cohort_from_a_copy_to_the_papers_figures(command, data):
    copy = data / "bladder" / "CGHdataset.csv"
    command("fetch", "bladder", "--from", copy, "-o", "bladder")
    stages = [
        read_tsv(f).set_index("sample")["stage"]
        for f in ("bladder/samples.tsv", copy.with_name("samples.tsv"))
    ]
    assert stages[0].to_dict() == stages[1].to_dict()
    sheet = "--samples", "bladder/samples.tsv", "--group-by", "stage"
    command("run", "bladder/probes.tsv", *sheet, "--method", "paper", "-o", "out")
    pd.testing.assert_frame_equal(
        cghseg.read_result("out").cohort.to_frame(),
        cghseg.read_cohort(copy).to_frame(),
        check_exact=True,
    )
    kinds = {path.name.split("_")[0] for path in Path("out/figures").glob("*_T1*.png")}
    assert kinds == {"genome", "chromosome", "statistic"}
