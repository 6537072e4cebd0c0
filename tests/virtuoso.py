"""A real Virtuoso on loopback, with an account that may update."""

import socket
import subprocess

USER, PASSWORD = "loader", "s3cret word"
CAP = 1000  # the most rows that it gives

SETTINGS = """[Database]
DatabaseFile = store.db
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty}
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = {cap}
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Virtuoso:
    def __init__(self, folder, server, client, *, buffers=4000, cap=CAP):
        self.folder, self._server, self._client = folder, server, client
        self._sql, self.port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._sizes = {"buffers": buffers, "dirty": buffers * 3 // 4, "cap": cap}
        self._process = None

    def start(self):
        new = not (self.folder / "store.db").exists()
        (self.folder / "store.ini").write_text(SETTINGS.format(sql=self._sql, http=self.port, **self._sizes))
        command = [self._server, "-f", "-c", "store.ini"]
        self._process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, text=True)
        assert any("Server online" in line for line in self._process.stderr)
        if new:
            self.sql(f"DB.DBA.USER_CREATE('{USER}', '{PASSWORD}'); GRANT SPARQL_UPDATE TO \"{USER}\";")

    def sql(self, statements):
        command = [self._client, f"127.0.0.1:{self._sql}", "dba", "dba", f"exec={statements}"]
        done = subprocess.run(command, check=True, capture_output=True, text=True)
        assert "*** Error" not in done.stderr, done.stderr

    def kill(self):
        self._process.kill()
        self._process.communicate()
        (self.folder / "store.lck").unlink(missing_ok=True)
