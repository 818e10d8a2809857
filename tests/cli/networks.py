"""Builds files of IEC 61499 networks for the tests."""
from harness import CommandTest


def network(blocks, events="", wires="", adapters=""):
    return (f"FBS {blocks} END_FBS EVENT_CONNECTIONS {events} END_CONNECTIONS\n"
            f"DATA_CONNECTIONS {wires} END_CONNECTIONS "
            f"ADAPTER_CONNECTIONS {adapters} END_CONNECTIONS\n")


def embedded(*parts, types="", **named):
    """Device D with the event-driven resource R."""
    return (f"{types}\nSYSTEM S DEVICE D: FORTE_PC RESOURCE R: EMB_RES\n"
            f"{network(*parts, **named)}END_RESOURCE END_DEVICE END_SYSTEM\n")


def simple(name, inputs, outputs, body):
    """A block that runs `body` on REQ. Pins read 'A: INT; B: REAL;'."""
    def listed(pins):
        names = [pin.split(":")[0].strip() for pin in pins.split(";") if pin.strip()]
        return " WITH " + ", ".join(names) if names else ""
    return (f"FUNCTION_BLOCK {name} EVENT_INPUT REQ{listed(inputs)}; END_EVENT "
            f"EVENT_OUTPUT CNF{listed(outputs)}; END_EVENT VAR_INPUT {inputs} END_VAR "
            f"VAR_OUTPUT {outputs} END_VAR ALGORITHM REQ IN ST:\n{body}\nEND_ALGORITHM "
            "END_FUNCTION_BLOCK\n")


class NetworkTest(CommandTest):
    def events(self, text, *arguments, **options):
        """Each output event as 'TIME BLOCK.EVENT', without the device and resource."""
        lines = self.sim(text, "--events", *arguments, **options).stdout.splitlines()
        return [line.replace("D.R.", "") for line in lines if "START." not in line]

    def order(self, text, *arguments):
        return " ".join(line.split()[1] for line in self.events(text, *arguments))
