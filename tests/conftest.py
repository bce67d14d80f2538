import pytest


@pytest.fixture(scope="session")
def shell(tmp_path_factory):
    """IPython, with the magics loaded."""
    interactiveshell = pytest.importorskip("IPython.core.interactiveshell")
    from traitlets.config import Config

    config = Config({"HistoryManager": {"enabled": False}})
    made = interactiveshell.InteractiveShell(
        config=config, ipython_dir=str(tmp_path_factory.mktemp("ipython"))
    )
    made.run_line_magic("load_ext", "inference")
    return made
