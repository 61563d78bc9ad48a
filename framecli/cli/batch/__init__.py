"""Running jobs: in this process, on this machine's cores, or on a cluster."""

from framecli.cli.batch.runner import Batch, batch_options

__all__ = ["Batch", "batch_options"]
