import qrsfast
from qrsfast.cli.demo import EVENTS


def test_the_demo_finds_its_events(qrsfast_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = qrsfast_command("demo")
    assert run.exit_code == 0
    assert "report.html" in run.stdout
    assert (tmp_path / "demo" / "report.html").is_file()
    episodes = qrsfast.load_result("demo").episodes
    assert [episode.kind for episode in episodes] == [kind for kind, _, _ in EVENTS]
