"""A real sshd on each host, and a real Slurm."""

import os
import shlex
import subprocess

from network import SUBNET, Host, Network
from sandbox import command, wait_for

SSH_PROGRAMS = ("ssh", "sshd", "ssh-keygen", "ss")
SLURM_PROGRAMS = ("munged", "slurmctld", "slurmd", "srun", "salloc", "sinfo", "squeue")
SLURM_NODE_CPUS = 4
SSH_PORT = 2222


def start_ssh(network: Network) -> list[str]:
    """Returns fedsim's options for it. Only the configuration knows the hosts' names and port.

    It also names `locked`, which refuses the login, and `absent`, where no machine is.
    """
    folder = network.folder / "ssh"
    folder.mkdir()
    os.makedirs("/run/sshd", exist_ok=True)
    for key in ("host", "user"):
        command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key)
    (folder / "known").write_text("fedsim-test " + (folder / "host.pub").read_text())
    (folder / "sshd").write_text(f"""
        Port {SSH_PORT}
        HostKey {folder}/host
        AuthorizedKeysFile {folder}/user.pub
        PermitRootLogin prohibit-password
        PasswordAuthentication no
        StrictModes no
        UsePAM no
        PidFile none
        SetEnv HOME={folder}
    """)
    names = {host.name: host.address for host in network.hosts}
    names |= {"locked": network.hosts[0].address, "absent": f"{SUBNET}.99"}
    entries = "".join(f"Host {name}\n HostName {address}\n" for name, address in names.items())
    (folder / "config").write_text(f"""{entries}
        Host locked
          User nobody
          PubkeyAuthentication no
        Host *
          Port {SSH_PORT}
          IdentityFile {folder}/user
          IdentitiesOnly yes
          HostKeyAlias fedsim-test
          UserKnownHostsFile {folder}/known
          KexAlgorithms curve25519-sha256
          RequestTTY force
    """)
    sshd = command("sh", "-c", "command -v sshd").strip()  # It insists on its full path.
    for host in network.hosts:
        network.daemons.start(*host.enter(), sshd, "-D", "-e", "-f", folder / "sshd")
    for host in network.hosts:
        wait_for(host.listening, f"sshd on {host.name}")
    return ["--ssh-command", shlex.join(["ssh", "-F", str(folder / "config")])]


def start_slurm(network: Network, nodes: list[Host]) -> None:
    """Sets SLURM_CONF. The default partition has the first node, and the partition `all` all."""
    folder = network.folder / "slurm"
    folder.mkdir()
    key, socket = folder / "munge.key", folder / "munge.socket"
    key.touch(0o600)
    key.write_bytes(os.urandom(128))
    network.daemons.start("munged", "--foreground", "--force", f"--key-file={key}",
                          f"--socket={socket}", f"--pid-file={folder}/munge.pid",
                          f"--seed-file={folder}/munge.seed")
    wait_for(socket.exists, "munged")
    lines = [
        "ClusterName=test", f"SlurmctldHost={network.head.name}({network.head.address})",
        "SlurmUser=root", f"AuthInfo=socket={socket}", f"StateSaveLocation={folder}/state",
        f"SlurmdSpoolDir={folder}/spool-%n", f"SlurmctldPidFile={folder}/slurmctld.pid",
        f"SlurmdPidFile={folder}/slurmd-%n.pid", "ProctrackType=proctrack/linuxproc",
        "TaskPlugin=task/none", "SelectType=select/cons_tres", "SelectTypeParameters=CR_CPU",
        "SlurmdParameters=config_overrides", "MpiDefault=none", "MessageTimeout=60",
        "ReturnToService=2", "MailProg=/bin/true",
        *(f"NodeName={node.name} NodeAddr={node.address} CPUs={SLURM_NODE_CPUS}" for node in nodes),
        f"PartitionName=one Nodes={nodes[0].name} Default=YES", "PartitionName=all Nodes=ALL"]
    (folder / "slurm.conf").write_text("\n".join(lines) + "\n")
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    network.daemons.start(*network.head.enter(), "slurmctld", "-D")
    for node in nodes:
        network.daemons.start(*node.enter(), "slurmd", "-D", "-N", node.name)

    def all_are_idle() -> bool:
        states = subprocess.run([*network.head.enter(), "sinfo", "-h", "-N", "-p", "all", "-o%t"],
                                capture_output=True, text=True).stdout
        return states.split() == ["idle"] * len(nodes)
    wait_for(all_are_idle, "Slurm's nodes")
