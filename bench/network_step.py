"""One step of the cycle network in numpy, as shipped, and in onnxruntime. Needs the `train` extra, for onnx."""

import timeit
from collections.abc import Callable

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

from bench.common import print_table
from gait_phase_estimator.sensor.network import INPUTS, OUTPUTS, CycleModel, CycleNetwork

_STEPS, _ROUNDS = 500, 9


def onnx_graph(model: CycleModel, units: int) -> bytes:
    nodes, weights, below = [], {}, "inputs"
    for layer, matrix in enumerate(model.lstms):
        i, f, o, g = np.hsplit(matrix, 4)
        gates = np.hstack([i, o, f, g]).T[None]
        own = {"W": gates[..., : -units - 1], "R": gates[..., -units - 1 : -1]}
        own["B"] = np.hstack([gates[..., -1], np.zeros((1, 4 * units))])
        weights |= {f"{name}{layer}": values for name, values in own.items()}
        given = [below, *(f"{name}{layer}" for name in own), "", f"h{layer}", f"c{layer}"]
        nodes.append(helper.make_node("LSTM", given, ["", f"next_h{layer}", f"next_c{layer}"], hidden_size=units))
        below = f"next_h{layer}"
    weights |= {"dense": model.dense[:-1], "dense_bias": model.dense[-1]}
    weights |= {"output": model.output[:-1], "output_bias": model.output[-1]}
    for kind, given, made in (
        ("MatMul", [below, "dense"], "product"),
        ("Add", ["product", "dense_bias"], "sum"),
        ("Tanh", ["sum"], "hidden"),
        ("MatMul", ["hidden", "output"], "scores"),
        ("Add", ["scores", "output_bias"], "outputs"),
    ):
        nodes.append(helper.make_node(kind, given, [made]))
    memories = dict.fromkeys(("h0", "c0", "h1", "c1"), units)
    ends = {"inputs": INPUTS} | memories, {"outputs": OUTPUTS} | {f"next_{name}": units for name in memories}
    given_ends, made_ends = (
        [helper.make_tensor_value_info(name, TensorProto.FLOAT, (1, 1, size)) for name, size in end.items()]
        for end in ends
    )
    stored = [numpy_helper.from_array(values.astype(np.float32), name) for name, values in weights.items()]
    graph = helper.make_graph(nodes, "cycle", given_ends, made_ends, stored)
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8).SerializeToString()


def onnx_step(model: CycleModel, inputs: np.ndarray) -> Callable[[], np.ndarray]:
    """With every array bound beforehand, which is onnxruntime's fastest way."""
    units, options = len(model.dense) - 1, onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = onnxruntime.InferenceSession(onnx_graph(model, units), options)
    memories, following = np.zeros((2, 4, 1, 1, units), np.float32)
    outputs, binding = np.zeros((1, 1, OUTPUTS), np.float32), session.io_binding()
    for bind, ends, arrays in (
        (binding.bind_input, session.get_inputs(), [inputs[None, None], *memories]),
        (binding.bind_output, session.get_outputs(), [outputs, *following]),
    ):
        for end, array in zip(ends, arrays, strict=True):
            bind(end.name, "cpu", 0, np.float32, array.shape, array.ctypes.data)

    def step() -> np.ndarray:
        session.run_with_iobinding(binding)
        memories[:] = following
        return outputs[0, 0]

    return step


def main() -> None:
    model = CycleModel.load("shoe")
    network = CycleNetwork(model)
    network.inputs[:] = np.random.default_rng(0).normal(size=INPUTS)
    steps = {"numpy": network.update, "onnxruntime": onnx_step(model, network.inputs)}
    for _ in range(20):
        np.testing.assert_allclose(*(step() for step in steps.values()), atol=1e-3)
    least_s = np.min([[timeit.timeit(step, number=_STEPS) for step in steps.values()] for _ in range(_ROUNDS)], axis=0)
    rows = [(name, f"{cost_s / least_s[0]:.2f}") for name, cost_s in zip(steps, least_s, strict=True)]
    print_table("One step of the cycle network", ("Run by", "Time over numpy's"), rows)


if __name__ == "__main__":
    main()
