"""Fixed blocks of replicates, and their division among shards.

Each block has a random stream of its own, so the division cannot change a result.
"""

BLOCK = 250


def block_sizes(replicates: int, shard: str, size: int = BLOCK) -> dict[int, int]:
    """The size of each block of a shard such as `2-of-4`, by the block's number."""
    number, shards = map(int, shard.split("-of-"))
    blocks = -(-replicates // size)
    mine = range((number - 1) * blocks // shards, number * blocks // shards)
    return {block: min(size, replicates - block * size) for block in mine}


def shard_names(replicates: int, shards: int, size: int = BLOCK) -> list[str]:
    """The shards to run: those asked for, but never one without a block."""
    shards = min(shards, -(-replicates // size))
    return [f"{number}-of-{shards}" for number in range(1, shards + 1)]
