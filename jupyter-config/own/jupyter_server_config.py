# What only the JupyterLab of `physiobook lab` gets, besides the gateway.
import contextlib
import os
import shutil
import signal
import tempfile
import threading
import time

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyter_server_proxy.handlers import ProxyHandler

c = get_config()  # noqa: F821 - Jupyter provides it

c.MappingKernelManager.default_kernel_name = "tslab"
# The packages are pinned, so the extension manager must not change them.
c.LabApp.extension_manager = "readonly"
# This shuts the proxy's general routes. Its setting for that does not cover /proxy/<port>/.
ProxyHandler._check_host_allowlist = lambda handler, host: handler.unix_socket is not None


class Contents(AsyncLargeFileManager):
    """Jupyter writes a file in place and keeps a spare copy. Models and manifests are replaced in one step instead."""

    @contextlib.contextmanager
    def atomic_writing(self, os_path, *args, **kwargs):
        target = os.path.realpath(os_path)
        is_ours = target.lower().endswith((".cellml", ".rdf", ".xml")) and kwargs.get("text") is False
        if not (is_ours and os.access(target, os.W_OK) and os.access(os.path.dirname(target), os.W_OK)):
            with super().atomic_writing(os_path, *args, **kwargs) as file:
                yield file
            return
        descriptor, draft = tempfile.mkstemp(prefix=".", suffix=".tmp", dir=os.path.dirname(target))
        try:
            with open(descriptor, "wb") as file:
                yield file
                file.flush()
                os.fsync(descriptor)
            shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            if os.path.exists(draft):
                os.remove(draft)


c.ServerApp.contents_manager_class = Contents


def stop_with(launcher):
    """Shuts the server down if `physiobook lab` is killed before it can."""
    while os.getppid() == launcher:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


# Jupyter reads this file more than once, hence the pop.
if os.environ.pop("PHYSIOBOOK_LAUNCHER", None) == str(os.getppid()):
    threading.Thread(target=stop_with, args=(os.getppid(),), daemon=True).start()
