package org.mimflow.darcy.internal.matrixfree;

import java.util.Arrays;
import org.mimflow.darcy.internal.model.Model;
import org.mimflow.internal.kernel.Lanes;
import org.mimflow.internal.kernel.SharedMatrix;
import org.mimflow.internal.poly.Table;
import org.mimflow.internal.poly.Tensors;
import org.mimflow.space.internal.FluxModes;
import org.mimflow.space.internal.TraceSpace;

/**
 * A basis of each cell's flux without divergence that would be orthogonal if the cell were a
 * uniform box: the one with its mean resistance along each axis.
 *
 * <p>In products of {@link LineModes}, each mode of the divergence comes from one bubble an axis,
 * and from the ramps. The box gives those bubbles as conductors in parallel. Axis by axis from the
 * last, a bubble takes its conductance's share of the divergence that is left to cancel, plus a
 * free amplitude; the first takes the rest.
 *
 * <p>A batch's vector holds a block of modes for each axis, and then the sides' outflows in the
 * rows of {@link TraceSpace}. Its first block is scratch. The others hold the free amplitudes.
 */
final class BoxBasis {
  /** The entries of a batch's vector. */
  final int size;

  /** The free amplitudes of a cell. Those of modes with too few bubbles stay zero. */
  final int free;

  /** By component: from the functions of {@link LineModes} to the raw ones. */
  final Table[][] toRaw;

  private final FluxModes modes;
  final LineModes line;
  private final TraceSpace traces;
  private final Lanes lanes;
  private final int block;
  private final int[][] degrees;

  /** By side row: the modes of the divergence along its axis. */
  private final int[][] lines;

  private final SharedMatrix rampDivergence;
  private final SharedMatrix placement;

  /** The transposes of those. The first also keeps what the side rows have. */
  private final SharedMatrix rampForces;

  private final SharedMatrix picking;

  BoxBasis(Model model, FluxModes modes) {
    this.modes = modes;
    this.line = new LineModes(modes);
    this.traces = model.traces;
    this.lanes = model.lanes;
    this.block = model.subCells;
    this.free = (modes.dimension - 1) * block;
    this.size = block + free + traces.perCell();
    this.toRaw = modes.byComponent(line.along, line.across);
    this.degrees = new int[block][];
    Arrays.setAll(degrees, mode -> Tensors.digits(mode, modes.order, modes.dimension));
    this.lines = new int[traces.perCell()][modes.order];
    for (int row = 0; row < lines.length; row++) {
      int[] position = modes.indices[modes.own[modes.firstSide + row]].clone();
      for (int n = 0; n < modes.order; n++) {
        position[row % traces.sides / 2] = n;
        lines[row][n] = Tensors.index(position, modes.order);
      }
    }
    SharedMatrix.Builder divergence = new SharedMatrix.Builder();
    SharedMatrix.Builder forces = new SharedMatrix.Builder();
    listRamps(divergence, forces);
    this.rampDivergence = divergence.build(lanes, block);
    this.rampForces = forces.build(lanes, lines.length);
    SharedMatrix.Builder places = places();
    this.placement = places.build(lanes, modes.rawSize);
    this.picking = places.transpose(lanes, size);
  }

  /** What the bubbles must cancel. The constant is left to {@link MeanFlows}. */
  private void listRamps(SharedMatrix.Builder divergence, SharedMatrix.Builder forces) {
    for (int row = 0; row < lines.length; row++) {
      forces.add(row, block + free + row, 1);
      for (int n = lines[row][0] == 0 ? 1 : 0; n < modes.order; n++) {
        divergence.add(lines[row][n], block + free + row, -line.slopes[row % 2][n]);
        forces.add(row, lines[row][n], -line.slopes[row % 2][n]);
      }
    }
  }

  private SharedMatrix.Builder places() {
    SharedMatrix.Builder entries = new SharedMatrix.Builder();
    for (int raw = 0; raw < modes.rawSize; raw++) {
      int axis = raw / modes.perComponent;
      if (modes.indices[raw][axis] % modes.order > 0) {
        entries.add(raw, axis * block + Tensors.index(modes.indices[raw], modes.order), 1);
      }
    }
    for (int row = 0; row < lines.length; row++) {
      entries.add(modes.own[modes.firstSide + row], block + free + row, 1);
    }
    return entries;
  }

  /**
   * Fits one lane to a box.
   *
   * @param resistances by axis: the mass of a function of unit norm
   * @param shares receives from entry {@code base} on what {@link #expand} needs
   * @param energies receives each function's mass in the box, or infinity if there is no such
   *     function
   */
  void fit(int lane, double[] resistances, double[] shares, int base, double[] energies) {
    int width = lanes.width;
    for (int mode = 0; mode < block; mode++) {
      double earlier = 0;
      for (int axis = 0; axis < modes.dimension; axis++) {
        int degree = degrees[mode][axis];
        double own = degree == 0 ? 0 : 1 / (resistances[axis] * line.masses[degree]);
        if (axis > 0) {
          shares[(base + (axis - 1) * block + mode) * width + lane] =
              own == 0 ? 0 : -own / (own + earlier);
          energies[(axis * block + mode) * width + lane] = 1 / own + 1 / earlier;
        }
        earlier += own;
      }
      energies[mode * width + lane] = mode == 0 ? 0 : 1 / earlier;
    }
    for (int row = 0; row < lines.length; row++) {
      double energy = resistances[row % traces.sides / 2] * line.masses[0];
      for (int n = 0; n < modes.order; n++) {
        energy += line.slopes[0][n] * line.slopes[0][n] * energies[lines[row][n] * width + lane];
      }
      energies[(block + free + row) * width + lane] = energy;
    }
  }

  /** Writes the flux of a vector, which it spoils, in products of {@link LineModes}. */
  void expand(double[] vector, double[] shares, int base, double[] flux) {
    int length = block * lanes.width;
    rampDivergence.multiply(vector, vector, 0);
    for (int axis = modes.dimension - 1; axis > 0; axis--) {
      lanes.subtractProducts(
          shares, base + (axis - 1) * block, vector, 0, block, vector, axis * block);
      lanes.subtractMultiple(1, vector, axis * length, length, vector, 0);
    }
    placement.multiply(vector, flux, 0);
  }

  /** The transpose of {@link #expand}. */
  void test(double[] force, double[] shares, int base, double[] vector) {
    int length = block * lanes.width;
    picking.multiply(force, vector, 0);
    for (int axis = 1; axis < modes.dimension; axis++) {
      lanes.subtractMultiple(1, vector, 0, length, vector, axis * length);
      lanes.subtractProducts(
          shares, base + (axis - 1) * block, vector, axis * block, block, vector, 0);
    }
    rampForces.multiply(vector, vector, block + free);
  }
}
