"""A catalogue on a PostgreSQL server."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError

from database.errors import CatalogueError, Unreachable

_KEYRING_SERVICE = "Notchcard"
# Without these, a pulled cable would hang a desk for many minutes.
_PATIENCE = {
    "connect_timeout": "5", "keepalives_idle": "5", "keepalives_interval": "2", "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}  # fmt: skip


class PasswordRefused(CatalogueError):
    """The server wants a password, or another one."""


def split_password(url: str) -> tuple[str, str | None]:
    """The address without its password, and the password, wherever the URL had it."""
    password = None
    if inline := re.match(r"([^:]+://[^:/@]*):(?!\d+/[^@]*\?)(.*)(@[^@]*)$", url):
        url, password = inline[1] + inline[3], unquote(inline[2])
    place, _, query = url.partition("?")
    kept = []
    for option in filter(None, query.split("&")):
        if option.startswith("password="):
            password = unquote(option.partition("=")[2])
        else:
            kept.append(option)
    return place + ("?" + "&".join(kept) if kept else ""), password


def server_address(host: str, port: int, database: str, user: str) -> str:
    who = f"{quote(user, safe='')}@" if user else ""
    where = f"[{host}]" if ":" in host else quote(host, safe="")
    return f"postgresql://{who}{where}:{port}/{quote(database, safe='')}"


def remember_password(address: str, password: str) -> bool:
    """False if this computer has no keyring that will take it."""
    import keyring

    try:
        keyring.set_password(_KEYRING_SERVICE, address, password)
    except Exception:  # Each system's keyring fails in ways of its own.
        return False
    return True


def _remembered_password(address: str) -> str | None:
    try:
        import keyring

        return keyring.get_password(_KEYRING_SERVICE, address)
    except Exception:
        return None


class PostgresBackend:
    path: Path | None = None
    keeps_connections = True

    def __init__(self, url: str, read_only: bool, password: str | None) -> None:
        self.address, inline_password = split_password(url)
        if not re.match(r"postgres(ql)?://", self.address):
            raise CatalogueError("A catalogue is a file, or an address that begins with postgresql://.")
        try:
            import psycopg
        except ImportError:
            raise CatalogueError(
                "To reach PostgreSQL servers, install Notchcard with the extra “postgres”."
            ) from None
        try:
            self._options: dict[str, Any] = _PATIENCE | psycopg.conninfo.conninfo_to_dict(self.address)
        except psycopg.Error:
            raise CatalogueError(
                "That address cannot be read. Write postgresql://user@host/database."
            ) from None
        self.password = password or inline_password or _remembered_password(self.address)
        if read_only:
            self._options["options"] = (
                self._options.get("options", "") + " -c default_transaction_read_only=on"
            )
        self.name = (
            f"{self._options.get('dbname', 'catalogue')} on {self._options.get('host', 'this computer')}"
        )
        self.read_only = read_only
        self.notices: list[str] = []
        self.driver_error: type[Exception] = psycopg.Error
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: self.connect(autocommit=False),
            pool_pre_ping=True,
            max_overflow=-1,
        )

    def connect(self, autocommit: bool = True) -> Any:
        import psycopg

        connection = psycopg.connect(
            password=self.password, client_encoding="utf8", autocommit=True, **self._options
        )
        # Freshly filled tables have no statistics, so the server would compile even our small queries.
        connection.execute("SET jit = off")
        connection.autocommit = autocommit
        return connection

    def begin_reading(self, connection: Connection) -> None:
        connection.execution_options(isolation_level="REPEATABLE READ")

    def try_to_lock(self, connection: Connection) -> bool:
        try:
            connection.exec_driver_sql("SET LOCAL lock_timeout = '250ms'")
            connection.exec_driver_sql("SELECT 1 FROM catalogue FOR UPDATE")
            connection.exec_driver_sql("SET LOCAL lock_timeout = '10s'")
        except DBAPIError as error:
            if getattr(error.orig, "sqlstate", "") != "55P03":
                raise
            connection.rollback()
            return False
        return True

    def verify(self, connection: Connection) -> None:
        if not connection.exec_driver_sql("SELECT to_regclass('earlier_states')").scalar():
            raise CatalogueError(
                f"{self.name} holds no Notchcard catalogue. Make a new one, or copy one there."
            )

    def prepare(self) -> None:
        pass

    def explain(self, error: BaseException) -> CatalogueError | None:
        import psycopg

        state, said = getattr(error, "sqlstate", None) or "", str(error).strip().partition("\n")[0]
        said = said.rpartition("FATAL:")[2].rpartition("failed: ")[2].strip().rstrip(".")
        if self.password:
            said = re.sub(rf"(?<!\w){re.escape(self.password)}(?!\w)", "…", said)
        if "password" in str(error) and not state:
            return PasswordRefused(f"{self.name} wants a password, or did not accept this user and password.")
        if state in ("25006", "42501"):
            return CatalogueError(
                f"You may not do that in {self.name} ({said}). Ask whoever runs the server."
            )
        if state == "53100":
            return CatalogueError(
                f"The disk of {self.name} is full. Nothing was changed. Free some space there."
            )
        if state in ("55P03", "40P01"):
            return CatalogueError(
                f"{self.name} is locked by another program. Nothing was changed. Try again."
            )
        if not state and ("does not exist" in said or "pg_hba" in said):
            return CatalogueError(f"Cannot open {self.name}: {said}. Ask whoever runs the server.")
        if isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
            return Unreachable(f"Cannot reach {self.name} ({said}). Check the network and the server.")
        return None
