// The routines on square matrices, by ml-matrix. Vectors have their largest entry positive, so that signs are repeatable.

import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  LuDecomposition,
  Matrix,
  SingularValueDecomposition,
} from "ml-matrix";
import type { MatrixRoutine } from "../compiler/functions.js";

export type MatrixFault = "singular" | "asymmetric" | "indefinite" | "complex";

/** Relative to the matrix, anything below this is rounding. */
const NEGLIGIBLE = 1e-13;

const largestIn = (values: readonly number[]): number =>
  values.reduce((most, value) => (Math.abs(value) > Math.abs(most) * (1 + 1e-9) ? value : most), 0);

function symmetrised(matrix: Matrix): Matrix | undefined {
  const mirror = matrix.transpose();
  const tolerance = 10 * NEGLIGIBLE * Math.abs(largestIn(matrix.to1DArray()));
  return Matrix.sub(matrix, mirror).abs().max() <= tolerance ? mirror.add(matrix).div(2) : undefined;
}

/** Rows and columns are scaled first, so that units cannot make a sound matrix look singular. */
function solved(matrix: Matrix, right: Matrix): Matrix | MatrixFault {
  const rows = matrix.to2DArray().map((row) => Math.abs(largestIn(row)));
  const columns = matrix
    .divColumnVector(rows)
    .transpose()
    .to2DArray()
    .map((column) => Math.abs(largestIn(column)));
  const lu = new LuDecomposition(matrix.divRowVector(columns));
  const isSound = lu.upperTriangularMatrix.diag().every((pivot) => Math.abs(pivot) > NEGLIGIBLE);
  return isSound ? lu.solve(right.divColumnVector(rows)).divColumnVector(columns) : "singular";
}

function eigen(matrix: Matrix): { values: number[]; vectors: Matrix } | undefined {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    symmetrised(matrix) ?? matrix,
  );
  if (Math.abs(largestIn(imaginaryEigenvalues)) > NEGLIGIBLE * Math.abs(largestIn(realEigenvalues))) return undefined;
  const order = [...realEigenvalues.keys()].toSorted((a, b) => realEigenvalues[b] - realEigenvalues[a]);
  const columns = order.map((at) => eigenvectorMatrix.getColumn(at));
  const lengths = columns.map(
    (column) => Math.sign(largestIn(column)) * Math.sqrt(column.reduce((sum, value) => sum + value * value, 0)),
  );
  return {
    values: order.map((at) => realEigenvalues[at]),
    vectors: new Matrix(columns).transpose().divRowVector(lengths),
  };
}

function singularVectors(matrix: Matrix, side: "leftSingularVectors" | "rightSingularVectors"): Matrix {
  const parts = new SingularValueDecomposition(matrix);
  return parts[side].mulRowVector(
    parts.leftSingularVectors
      .transpose()
      .to2DArray()
      .map((column) => Math.sign(largestIn(column)) || 1),
  );
}

const ROUTINES: Readonly<Record<MatrixRoutine, (matrix: Matrix, right: number[]) => Matrix | number[] | MatrixFault>> =
  {
    linear_solve: (matrix, right) => solved(matrix, Matrix.columnVector(right)),
    inverse: (matrix) => solved(matrix, Matrix.eye(matrix.rows)),
    cholesky(matrix) {
      const symmetric = symmetrised(matrix);
      if (!symmetric) return "asymmetric";
      const lower = new CholeskyDecomposition(symmetric).lowerTriangularMatrix;
      return lower.diag().every((root, at) => root * root > NEGLIGIBLE * Math.abs(symmetric.get(at, at)))
        ? lower
        : "indefinite";
    },
    eigenvalues: (matrix) => eigen(matrix)?.values ?? "complex",
    eigenvectors: (matrix) => eigen(matrix)?.vectors ?? "complex",
    singular_values: (matrix) => new SingularValueDecomposition(matrix).diagonal,
    left_singular_vectors: (matrix) => singularVectors(matrix, "leftSingularVectors"),
    right_singular_vectors: (matrix) => singularVectors(matrix, "rightSingularVectors"),
  };

/** The matrix is given by rows. */
export function applyRoutine(
  routine: MatrixRoutine,
  size: number,
  entries: Float64Array,
  right: Iterable<number> = [],
): number[] | MatrixFault {
  const result = ROUTINES[routine](Matrix.from1DArray(size, size, [...entries]), [...right]);
  return result instanceof Matrix ? result.to1DArray() : result;
}
