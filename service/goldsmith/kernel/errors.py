"""What the kernel can refuse."""


class KernelError(Exception):
    """The kernel was given something that it cannot use."""


class Stopped(KernelError):
    """A search ended early because its `Stop` was set."""


class RuleError(KernelError):
    """A question is not in the rule syntax, or cannot serve the purpose that it was given."""


class CheckpointError(KernelError):
    """A checkpoint is stale or damaged. The column works without it."""
