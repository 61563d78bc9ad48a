"""The members' terms in the checks, integrated from the recovered fields and not from the stiffness."""

import numpy as np

from framecli.elements.balance import RESTRAINED_SHARE, Balance
from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.closed_form import Fields
from framecli.elements.beam.transfer import BeamFields, BeamLine, PieceLoads
from framecli.model.arrays import Floats


def add_member_work(
    balance: Balance, batch: BeamBatch, columns: slice, fields: Fields, loads: PieceLoads
) -> None:
    """Enters the strain energy, the work of the loads along the members, and the foundation's push."""
    line, ends = batch.line, fields.ends
    balance.add_work(-fields.doubled_energy(line), columns)
    shear = np.abs(ends.force[[0, -1], 1:3]).max(axis=(0, 1))
    rounding = batch.basic_system.rounding_flexibility[line.pieces.span]
    balance.turnover[columns] += RESTRAINED_SHARE * rounding @ shear**2
    if loads.distributed is not None:
        balance.add_work(fields.integral(line, loads.distributed, fields.displacement), columns)
    if loads.point is not None:
        balance.add_work((loads.point * ends.displacement[0]).sum(axis=0), columns)
    if isinstance(fields, BeamFields):  # closed forms have none of these
        _add_imposed_work(balance, line, columns, fields, loads)
        _add_foundation_work(balance, batch, columns, fields)


def _add_imposed_work(
    balance: Balance, line: BeamLine, columns: slice, fields: BeamFields, loads: PieceLoads
) -> None:
    """Enters the work in imposed strains, stresses and kinks."""
    if loads.strain is not None:
        balance.add_work(-fields.integral(line, loads.strain, fields.force), columns)
        # A thermal strain that changes sign along a member may cancel within one piece.
        gross = fields.integral(line, np.abs(loads.strain), np.abs(fields.force))
        balance.turnover[columns] += RESTRAINED_SHARE * gross.sum(axis=0)
    if loads.stress is not None:
        balance.add_work(fields.integral(line, loads.stress, line.strain(fields)), columns)
    if loads.kinks is not None:
        outside = fields.force[0] + (0.0 if loads.point is None else loads.point)
        balance.add_work(-(loads.kinks[0] * outside + loads.kinks[1] * fields.force[-1]).sum(axis=0), columns)


def _add_foundation_work(balance: Balance, batch: BeamBatch, columns: slice, fields: BeamFields) -> None:
    if (line := batch.line).foundation is None:
        return
    pressure = -line.foundation[..., None] * fields.displacement[:, :3]
    balance.add_work(fields.integral(line, pressure, fields.displacement[:, :3]), columns)
    geometry, place = batch.model.geometry, (line.pieces.member, line.positions)
    push = np.einsum("np,npij,nipc->npjc", line.weights, geometry.axes_at(*place), pressure)
    points = geometry.point_at(*place).reshape(-1, 3)
    balance.foundation[:, columns] += balance.resultant(points, push.reshape(-1, 3, push.shape[-1]))


def add_connection_energy(balance: Balance, batch: BeamBatch, stretch: Floats | None) -> None:
    """Enters the energy in the springs at the members' ends."""
    if batch.connections is not None and stretch is not None:
        balance.add_work(-batch.connections.springs[..., None] * stretch**2)


def add_slip_work(
    balance: Balance, batch: BeamBatch, columns: slice, fields: BeamFields, loads: PieceLoads, slips: Floats
) -> None:
    """Enters the work of the forces in the members' joints on the slips (spans, 12, columns) there."""
    balance.add_work(-batch.line.at_faces(fields.force, loads.point) * slips[..., columns], columns)
