"""Sort random records with a coded shuffle, with one MPI process for each node.

Run it with three processes or more: mpiexec -n 4 python examples/mpi_sort.py
"""

from collections import defaultdict
from random import Random

from mpi4py import MPI

from hetcdc_exact import loads_from_capacities
from hetcdc_exact.schedule import Worker, plan

FILES, FUNCTIONS = 600, 40  # function q sorts the q-th range of keys
RECORDS, RECORD_SIZE = 800, 100  # in each file; a record's first bytes are its key
world = MPI.COMM_WORLD


def split_by_key(n):  # Map. A real job would read file n from this node's disk.
    rng, ranges = Random(n), [[] for _ in range(FUNCTIONS)]
    for _ in range(RECORDS):
        record = rng.randbytes(RECORD_SIZE)
        ranges[int.from_bytes(record[:4]) * FUNCTIONS >> 32].append(record)
    return [b"".join(records) for records in ranges]  # about 20 records each, but no two lengths agree


def shuffle(schedule, outgoing):
    """Broadcast each message within its group: its sender and its receivers. Rank r is node r + 1."""
    groups, received = defaultdict(list), {}
    for number, message in enumerate(schedule.messages, 1):
        groups[tuple(sorted(k - 1 for k in (message.sender, *message.receivers)))].append(number)
    for ranks, numbers in groups.items():
        if world.rank in ranks:
            group = world.Create_group(world.group.Incl(ranks))
            for number in numbers:
                root = ranks.index(schedule.messages[number - 1].sender - 1)
                received[number] = group.bcast(outgoing.get(number), root)
            group.Free()
    return received


def summary(records):
    """Enough to tell whether two sorted ranges of keys are the same, without moving them."""
    return len(records), sum(place * int.from_bytes(record) for place, record in enumerate(records, 1))


def sorted_records(values):  # Reduce
    data = b"".join(values)
    return sorted(data[start : start + RECORD_SIZE] for start in range(0, len(data), RECORD_SIZE))


def main():
    chosen = None
    if world.rank == 0:  # One node plans, so that all follow the same schedule.
        m = loads_from_capacities([2 + rank % 2 for rank in range(world.size)], replication=2)
        chosen = plan(m, "computation", scheme="best", files=FILES, functions=FUNCTIONS)
    schedule = world.bcast(chosen and chosen.to_schedule(receivers=True))
    worker = Worker(schedule, world.rank + 1, split_by_key)
    outgoing = worker.encode()
    decoded = dict(worker.decode(shuffle(schedule, outgoing)))
    results = world.gather({q: summary(sorted_records(values)) for q, values in decoded.items()})

    own_files = set(schedule.nodes[world.rank].maps)
    lacked = [value for values in decoded.values() for n, value in enumerate(values, 1) if n not in own_files]
    uncoded = world.reduce(sum(map(len, lacked)))
    sent = world.reduce(sum(map(len, outgoing.values())))  # A multicast counts once, as on a shared link.
    if world.rank == 0:
        columns = zip(*map(split_by_key, range(1, FILES + 1)), strict=True)  # the same job on one machine
        expected = {q: summary(sorted_records(values)) for q, values in enumerate(columns, 1)}
        assert {q: result for node in results for q, result in node.items()} == expected
        promised = round(chosen.load * FILES * RECORDS * RECORD_SIZE)
        print(f"All {FILES * RECORDS:,} records are sorted.")
        print(f"{sent:,} bytes were sent. The plan promised {promised:,}; without coding, {uncoded:,}.")


if __name__ == "__main__":
    main()
