# Adds the gateway to a Jupyter server, and changes nothing else: users' own servers read this file too.
import os

from jupyter_server.serverapp import ServerApp

c = get_config()  # noqa: F821 - Jupyter provides it


def gateway_command(unix_socket):
    script = os.path.join(os.path.dirname(__file__), "..", "kernel-helpers", "bin", "physiobook.js")
    command = ["node", script, "gateway", unix_socket, ServerApp.instance().root_dir]
    # The proxy takes each argument for a format string.
    return [argument.replace("{", "{{").replace("}", "}}") for argument in command]


# A TCP port would answer anyone on the machine, without Jupyter's login.
c.ServerProxy.servers.update(
    {
        "physiobook": {
            "command": gateway_command,
            "unix_socket": True,
            "timeout": 60,
            "launcher_entry": {"enabled": False},
        }
    }
)
