"""Declaring a `Parameters` class on a node."""

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from gait_phase_common.parameters import P, from_values, refuse_misspelt_names, specs


def declare(node: Node, declared: type[P], prefix: str = "", *, read_only: bool = True) -> P:
    """Declare every field as a ROS parameter and return the checked values."""
    values = {}
    for spec in specs(declared, prefix):
        # Dynamic typing leaves the check to us: rclpy would refuse 20 for a float, and name no range.
        descriptor = ParameterDescriptor(
            description=spec.description, additional_constraints=spec.allowed, read_only=read_only, dynamic_typing=True
        )
        default = list(spec.default) if spec.is_list else spec.default
        value = node.declare_parameter(spec.name, default, descriptor).value
        values[spec.name] = default if value is None else value
    return from_values(declared, values, prefix)


def given_names(node: Node) -> set[str]:
    """The parameters that the user set. rclpy has no public list of them."""
    return set(node._parameter_overrides)


def refuse_misspelt(node: Node) -> None:
    """Call after the last `declare`: raise on a given name that is nearly a declared one, and warn of the rest.

    The rest are no error because a parameter file's `/**` section reaches every node.
    """
    known = list(node.get_parameters_by_prefix(""))
    unused = sorted(given_names(node) - set(known))
    refuse_misspelt_names(unused, known)
    if unused:
        node.get_logger().warning(f"ignoring parameters that this node does not have: {', '.join(unused)}")
