"""Code that we did not write agrees with ours."""

import asyncio

from alicat import FlowMeter
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from devices.simulators import simulate


async def test_our_driver_reads_a_pymodbus_server(connect):
    registers = [
        SimData(1, values=[20.04, -0.1, -9999.9], datatype=DataType.FLOAT32),
        SimData(7, values=-1, datatype=DataType.INT16),
        SimData(8, values=-123456, datatype=DataType.INT32),
    ]
    server = ModbusTcpServer(
        SimDevice(1, simdata=registers), framer=FramerType.RTU, address=("127.0.0.1", 0)
    )
    await server.serve_forever(background=True)
    try:
        scanner = connect(
            "modbus",
            f"socket://127.0.0.1:{server.transport.sockets[0].getsockname()[1]}",
            channels="A,B,C,D,E",
            type="float32,float32,float32,int16,int32",
            scale="1,1,1,0.1,0.001",
        )
        reply = await asyncio.to_thread(scanner.read)
    finally:
        await server.shutdown()
    found = {reading.channel: reading.value for reading in reply.readings}
    assert found == {"A": "20.04", "B": "-0.1", "D": "-0.1", "E": "-123.456"}
    assert list(reply.faults) == ["C"]


async def test_the_alicat_package_reads_our_simulator():
    with simulate("alicat", over_socket=True) as simulator:
        simulator.source = lambda channel, unit: -0.034
        async with FlowMeter(simulator.port.removeprefix("socket://")) as meter:
            state = await meter.get()
    assert (state["mass_flow"], state["gas"]) == (-0.034, "Air")
