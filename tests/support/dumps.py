"""Reads a dump or a database into plain lists, and starts real servers on loopback."""

import os
import pwd
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from factmip.facts import DataError, Options
from factmip.facts.readers.batch import Reading
from factmip.facts.sql import read_database, read_dump

PASSWORD = "s3cr@t/p:ss#1"


def tables_of(source, reading=None, **options):
    """Each table's rows as tuples. Errors are raised; warnings stay in `reading`."""
    reading = reading or Reading(Options(**options))
    tables = {}
    try:
        for batch in (read_dump if isinstance(source, Path) else read_database)(source, reading):
            tables.setdefault(batch.table, []).extend(map(tuple, batch.rows))
    except DataError as error:
        reading.problems += error.problems
    reading.conclude()
    return tables


class Server:
    """Has the database `erp`, an administrator, and the user `planner`, who may only read."""

    account = ""

    def __init__(self, home):
        self.home = home
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        # Neither server runs as root.
        self.as_user = {}
        if os.geteuid() == 0:
            names = {each.pw_name: each for each in pwd.getpwall()}
            user = names.get(self.account) or names["nobody"]
            os.chown(home, user.pw_uid, user.pw_gid)
            self.as_user = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}

    def url(self, database="erp", password=PASSWORD):
        return f"{self.scheme}://planner:{password}@127.0.0.1:{self.port}/{database}"

    def call(self, *command, script=b"", **options):
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("PG", "MYSQL"))
        }
        done = subprocess.run(
            command, input=script, capture_output=True, cwd=self.home, env=environment, **options
        )
        if done.returncode:
            raise RuntimeError(done.stderr.decode(errors="replace"))
        return done.stdout

    @classmethod
    @contextmanager
    def running(cls):
        with tempfile.TemporaryDirectory(prefix="factmip-") as home:
            server = cls(Path(home))
            log = Path(home, "log")
            with log.open("wb") as stream:
                command = server.prepare()
                process = subprocess.Popen(command, stdout=stream, stderr=stream, cwd=home, **server.as_user)
            try:
                server.wait_until_ready(process, log)
                server.run(server.first_script, server.first_database)
                yield server
            finally:
                process.send_signal(server.stop_signal)
                process.wait()

    def wait_until_ready(self, process, log):
        deadline = time.monotonic() + 300
        while True:
            try:
                return self.run("SELECT 1;", self.first_database)
            except RuntimeError:
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)


def program(*names):
    folders = [
        os.environ["PATH"],
        "/usr/sbin",
        *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True),
    ]
    found = [path for name in names if (path := shutil.which(name, path=os.pathsep.join(map(str, folders))))]
    if not found:
        pytest.skip(f"{names[0]} is not installed")
    return Path(found[0])


class Postgres(Server):
    scheme, dialect, account, stop_signal = "postgresql", "postgres", "postgres", 3
    first_database = "postgres"
    first_script = f"CREATE USER planner PASSWORD '{PASSWORD}'; GRANT pg_read_all_data TO planner;"

    def prepare(self):
        self.tools = program("initdb").resolve().parent
        options = ["-D", "data", "-U", "admin", "-E", "UTF8", "--locale=C", "--no-sync"]
        self.call(self.tools / "initdb", *options, "--auth-local=trust", "--auth-host=md5", **self.as_user)
        where = ["-h", "127.0.0.1", "-p", str(self.port), "-k", self.home]
        return [self.tools / "postgres", "-D", "data", *where, "-F", "-c", "timezone=UTC"]

    def client(self, tool, database, *options, script=b""):
        login = ["-h", self.home, "-p", str(self.port), "-U", "admin", "-d", database]
        return self.call(self.tools / tool, *login, *options, script=script)

    def run(self, script, database="erp"):
        script = b"SET client_encoding = 'UTF8';\n" + script.encode()
        return self.client("psql", database, "-XqAt", "-v", "ON_ERROR_STOP=1", script=script).decode()

    def create(self, database):
        self.run(f"CREATE DATABASE {database};", self.first_database)

    def dump(self, *options, database="erp"):
        return self.client("pg_dump", database, *options)


class MariaDB(Server):
    scheme, dialect, account, stop_signal = "mariadb", "mysql", "mysql", 9
    first_database = "mysql"
    first_script = f"GRANT SELECT, EXECUTE ON *.* TO planner@'127.0.0.1' IDENTIFIED BY '{PASSWORD}';"

    def prepare(self):
        daemon, install = program("mariadbd"), program("mariadb-install-db")
        options = [
            "--no-defaults",
            f"--datadir={self.home}/data",
            "--innodb-log-file-size=8M",
            "--skip-name-resolve",
        ]
        self.call(
            install, *options, "--auth-root-authentication-method=normal", "--skip-test-db", **self.as_user
        )
        where = ["--bind-address=127.0.0.1", f"--port={self.port}", f"--socket={self.home}/socket"]
        return [daemon, *options, *where, "--character-set-server=utf8mb4"]

    def client(self, tool, *options, script=b""):
        login = ["--no-defaults", f"--socket={self.home}/socket", "-uroot", "--default-character-set=utf8mb4"]
        return self.call(tool, *login, *options, script=script)

    def run(self, script, database="erp"):
        return self.client(program("mariadb"), "-N", database, script=script.encode()).decode()

    def create(self, database):
        self.run(f"CREATE DATABASE {database};", self.first_database)

    def dump(self, *options, database="erp"):
        return self.client(program("mysqldump", "mariadb-dump"), *options, database)
