"""Format 2: revisions are times, and are listed."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

_REVISION = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_WITH_REVISIONS = ("catalogue", "documents", "terms", "cards", "postings", "steps", "earlier_states")


def upgrade() -> None:
    on_server = op.get_bind().dialect.name != "sqlite"
    if on_server:
        for table in _WITH_REVISIONS:
            op.alter_column(table, "revision", type_=sa.BigInteger)
    op.create_table("revisions", sa.Column("revision", _REVISION, primary_key=True, autoincrement=False))
    op.execute("INSERT INTO revisions SELECT revision FROM catalogue")
    if on_server:
        _share_like_cards("revisions")


def _share_like_cards(table: str) -> None:
    """A new table gets the owner and the grants of `cards`, or the library's other desks would be shut out."""
    connection = op.get_bind()
    owner = connection.scalar(
        sa.text("SELECT relowner::regrole::text FROM pg_class WHERE oid = 'cards'::regclass")
    )
    grants = sa.text(
        "SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END"
        " FROM pg_class, aclexplode(relacl) WHERE oid = 'cards'::regclass"
    )
    statements = [f"GRANT {right} ON {table} TO {role}" for right, role in connection.execute(grants)]
    for statement in [*statements, f"ALTER TABLE {table} OWNER TO {owner}"]:
        connection.exec_driver_sql(statement.replace("%", "%%"))
