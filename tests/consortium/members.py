"""What a member does with its token."""

from tests.serving import eventually


class Member:
    def __init__(self, shelf, code, *settings):
        self.code, self.server = code, None
        assert shelf.run("library", "add", code, *settings).exit_code == 0
        self.token = shelf.run("library", "token", code).stdout.strip()
        self.headers = {"Authorization": f"Bearer {self.token}"}

    def push(self, data, **parameters):
        return self.server.post(f"/libraries/{self.code}/loads", data=data, params=parameters, headers=self.headers)

    def get(self, path, **parameters):
        """By its whole address, or by what follows the library's."""
        path = path.removeprefix(self.server.url) if "://" in path else f"/libraries/{self.code}/{path}"
        return self.server.get(path, self.headers, **parameters)

    def until(self, status, upload):
        return eventually(lambda: (load := self.get(f"loads/{upload}").json())["status"] == status and load, 120)
