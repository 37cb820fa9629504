import { expect, test } from "vitest";
import { crossProducts } from "../../runtime/estimators/cross-products.js";

const filled = (length, seed) => Float64Array.from({ length }, (_, at) => ((at * 7 + seed * 13) % 11) - 5);

// Whole numbers, so that the order of the sums does not matter. The wide case comes between two narrow ones.
test.each([
  [1, 1],
  [700, 4],
  [513, 40],
  [256, 2],
])("cross products of %i rows and %i columns, some of which start late and end early", (rows, count) => {
  const columns = Array.from({ length: count }, (_, at) => {
    const start = at % 2 ? (at * 101) % rows : 0;
    return { start, values: filled(at % 3 ? Math.ceil((rows - start) / 2) : rows - start, at) };
  });
  const [roots, residuals] = [filled(rows, 50), filled(rows, 51)];
  const cell = ({ start, values }, row) => values[row - start] ?? 0;
  const sum = (term) => roots.reduce((total, _, row) => total + term(row), 0);
  const { products, gradient } = crossProducts(columns, roots, residuals);
  expect([...gradient]).toEqual(columns.map((one) => sum((row) => cell(one, row) * residuals[row])));
  expect(products.map((row, at) => [...row.subarray(0, at + 1)])).toEqual(
    columns.map((one, at) =>
      columns.slice(0, at + 1).map((other) => sum((row) => cell(one, row) * cell(other, row) * roots[row] ** 2)),
    ),
  );
});
