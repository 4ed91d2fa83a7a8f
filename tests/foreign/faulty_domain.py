"""The example simulator, with the fault that its argument names."""

import json
import os
import signal
import sys
import time
from pathlib import Path
from runpy import run_path

EXAMPLE = Path(__file__).resolve().parents[2] / "scenarios/examples/foreign/fifo_domain.py"


def main(fault: str) -> None:
    domain = run_path(str(EXAMPLE))["Domain"]()
    for line in sys.stdin:
        request = json.loads(line)
        if request["type"] == "slice":
            Path("slice.json").write_text(line)
            for link in request["links"] if fault == "half_rate" else []:
                link["rate_bps"] /= 2
        if fault == "no_roll_back" and request["type"] == "roll_back":
            chance = domain.state.chance
            domain.answer(request)
            domain.accepted.chance = chance
        answer = domain.answer(request)
        if fault == "version" and request["type"] == "hello":
            answer["version"] = 2
        if request["type"] == "run" and request["until_s"] > 1:
            if fault == "crash":
                print("out of cheese", file=sys.stderr, flush=True)
                os.kill(os.getpid(), signal.SIGKILL)
            if fault == "hang":
                Path("hung.pid").write_text(str(os.getpid()))
                while True:
                    print(json.dumps({"type": "progress", "time_s": 1}), flush=True)
                    time.sleep(0.05)
            if fault == "chatter":
                print("debug: here")
            if fault == "invent":
                answer["routes"][0]["received"] = 123456
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
