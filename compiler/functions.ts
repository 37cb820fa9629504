// The built-in functions: one declaration each, for the resolver, the checker, the editor and the reference page.

/** How the checker types a call. */
export type Rule =
  /** Plain numbers in, a plain number out. */
  | "plain"
  /** Values of one kind and unit in, the same out. */
  | "alike"
  /** The function has a rule of its own. */
  | "own";

export interface Signature {
  /** A trailing `?` marks a parameter that may be left out, `...` one that may be repeated. */
  readonly parameters: readonly string[];
  /** Of the optional ones; zero unless given here. */
  readonly defaults?: readonly number[];
  readonly documentation: string;
}

const plain = (documentation: string, parameter = "x") =>
  ({ parameters: [parameter], rule: "plain", documentation }) as const;
const alike = (parameters: string[], documentation: string) => ({ parameters, rule: "alike", documentation }) as const;
const own = (parameters: string[], documentation: string) => ({ parameters, rule: "own", documentation }) as const;

export const FUNCTIONS = {
  exp: plain("e to the power x"),
  expm1: plain("`exp(x) - 1`, accurate for small x"),
  log: plain("The natural logarithm"),
  log1p: plain("`log(1 + x)`, accurate for small x"),
  log10: plain("The logarithm to base 10"),
  logit: plain("`log(p / (1 - p))`", "p"),
  logistic: plain("`1 / (1 + exp(-x))`, the inverse of `logit`"),
  normal_pdf: plain("The standard normal density"),
  normal_cdf: plain("The standard normal distribution function"),
  normal_quantile: plain("The inverse of `normal_cdf`", "p"),
  log_gamma: plain("The logarithm of the gamma function"),
  bivariate_normal_cdf: {
    parameters: ["x", "y", "rho"],
    rule: "plain",
    documentation: "The chance that two standard normals with correlation rho are below x and y",
  },
  sin: plain("The sine of x radians"),
  cos: plain("The cosine of x radians"),
  tan: plain("The tangent of x radians"),
  atan: plain("The arc tangent, in radians"),
  tanh: plain("The hyperbolic tangent"),
  floor: plain("The whole number at or below x"),
  ceil: plain("The whole number at or above x"),
  round: plain("The nearest whole number; halves go away from zero"),
  sqrt: own(["x"], "The square root"),
  abs: own(["x"], "The absolute value"),
  sign: own(["x"], "-1, 0 or 1"),
  mod: own(["x", "divisor"], "The remainder, with the sign of the divisor"),
  min: alike(["a", "b..."], "The smallest argument"),
  max: alike(["a", "b..."], "The largest argument"),
  clamp: alike(["x", "low", "high"], "x, held between `low` and `high`"),
  ramp: own(["x", "from", "to"], "0 up to `from`, 1 from `to` on, a straight line between: `ramp(t, 2025Q4, 2027Q4)`"),
  year: own(["period"], "The year of a period"),
  quarter: own(["period"], "The quarter of a period, 1 to 4"),
  month: own(["period"], "The month of a period, 1 to 12"),
  position: own(["label"], "The place of a label in its dimension, from 1"),
  near: own(["a", "b", "abs?", "rel?"], "Whether a and b differ by at most `abs`, or by `rel` of the larger (1e-9)"),
  require: own(
    ["x", "condition", "what"],
    'x, or an error where the condition fails: `require(p, p <= 1, "a probability")`',
  ),
  standard_error: own(["statistic"], "The Monte Carlo standard error of a statistic over paths"),
  is_missing: own(["x"], "Whether x needs a data cell that is empty or absent"),
  coalesce: own(["a", "b..."], "The first argument that is not missing"),
} as const satisfies Record<string, Signature & { rule: Rule }>;

export type FunctionName = keyof typeof FUNCTIONS;

export const REDUCERS = {
  sum: "The total",
  product: "The product",
  mean: "The average. Quadrature nodes bring their own weights",
  sd: "The standard deviation: of a sample (n - 1), or with weights, of the distribution that they give",
  min: "The smallest value",
  max: "The largest value",
  count: "The number of cells, or of true cells if x is a boolean",
  any: "Whether some cell is true",
  all: "Whether every cell is true",
  first: "The value at the first label",
  last: "The value at the last label",
  quantile: "`quantile(x over d, 99%)`, interpolated as R and NumPy do by default",
} as const;

export type Reducer = keyof typeof REDUCERS;

/** These take `weights:`, and heed those of quadrature nodes. */
export const isWeighted = (reducer: string): boolean =>
  reducer === "mean" || reducer === "sd" || reducer === "quantile";

export const RESAMPLERS = {
  repeat: "Each short period takes the value of the long period it lies in",
  spread: "Each short period takes an equal share of the long period it lies in",
  interpolate: "Straight lines between the known values",
} as const;

export type Resampler = keyof typeof RESAMPLERS;

/** Short for equations with lags; the resolver writes them out. */
export const RUNNING = {
  diff: { parameters: ["x", "periods?"], documentation: "`x - x[t-1]`, or over more periods" },
  dlog: { parameters: ["x", "periods?"], documentation: "`log(x / x[t-1])`, or over more periods" },
  moving_sum: { parameters: ["x", "periods"], documentation: "The total of x in this period and those before" },
  moving_mean: { parameters: ["x", "periods"], documentation: "The average of x in this period and those before" },
  residual: { parameters: ["x"], documentation: "The left side of x's equation less its right, on the data" },
  cumsum: { parameters: ["x"], documentation: "The running total over `t`, or `cumsum(x over d)`" },
  cumprod: { parameters: ["x"], documentation: "The running product over `t`, or `cumprod(x over d)`" },
} as const satisfies Record<string, Signature>;

/** Each has draws, `NAME_cdf(x, ...)` and `NAME_quantile(level, ...)`. */
export const FAMILIES = {
  normal: { parameters: ["mean?", "sd?"], defaults: [0, 1], documentation: "The normal distribution" },
  lognormal: {
    parameters: ["mu", "sigma"],
    documentation: "`exp` of a normal with mean mu and standard deviation sigma",
  },
  uniform: { parameters: ["low?", "high?"], defaults: [0, 1], documentation: "Uniform, never at either end" },
  student_t: { parameters: ["df"], documentation: "Student's t, not scaled to unit variance" },
  chi_square: { parameters: ["df"], documentation: "The chi-square distribution" },
  gamma: {
    parameters: ["shape", "scale?"],
    defaults: [NaN, 1],
    documentation: "The gamma distribution, with mean shape times scale",
  },
  beta: { parameters: ["a", "b"], documentation: "The beta distribution, with mean a / (a + b)" },
  exponential: { parameters: ["rate"], documentation: "The exponential distribution, with mean 1 / rate" },
  inverse_gaussian: {
    parameters: ["mean", "shape"],
    documentation: "The inverse Gaussian, with variance mean^3 / shape",
  },
  bernoulli: { parameters: ["p"], documentation: "True with probability p" },
  binomial: { parameters: ["n", "p"], documentation: "The successes in n trials" },
  poisson: { parameters: ["mean"], documentation: "The Poisson distribution" },
} as const satisfies Record<string, Signature>;

export type Family = keyof typeof FAMILIES;

export const DISTRIBUTIONS = {
  ...FAMILIES,
  choice: { parameters: ["dimension"], documentation: "A label or a period, each as likely as any other" },
  categorical: {
    parameters: ["weights"],
    documentation: "`categorical(w over d)`: a label of d, with chances in proportion to w",
  },
  multivariate_normal: { parameters: ["covariance", "mean?"], documentation: "A normal vector over the matrix's rows" },
  gaussian_copula: { parameters: ["correlation"], documentation: "Uniforms that depend on each other as normals do" },
  t_copula: {
    parameters: ["correlation", "df"],
    documentation: "Uniforms with tail dependence; a df for each label gives the grouped t",
  },
} as const satisfies Record<string, Signature>;

export type Distribution = keyof typeof DISTRIBUTIONS;

/** `gamma_cdf` is the part `cdf` of the family `gamma`. */
export const DISTRIBUTION_FUNCTIONS: ReadonlyMap<
  string,
  { readonly family: Family; readonly part: "cdf" | "quantile" }
> = new Map(
  (Object.keys(FAMILIES) as Family[]).flatMap((family) =>
    (["cdf", "quantile"] as const).map((part) => [`${family}_${part}`, { family, part }] as const),
  ),
);

/** Each works along the one dimension after `over`, which its last argument has. */
export const ALONG = {
  rank: {
    parameters: ["x"],
    documentation: "`rank(x over d)`: 1 for the smallest; ties go by the order of the labels",
  },
  band: {
    parameters: ["x", "edges"],
    documentation: "`band(x, edges over d)`: the last label whose lower edge is at or below x",
  },
  categorical_cdf: {
    parameters: ["label", "weights"],
    documentation: "The share of the weights up to and including a label",
  },
  categorical_quantile: {
    parameters: ["level", "weights"],
    documentation: "The first label at which that share reaches the level",
  },
} as const satisfies Record<string, Signature>;

export type Along = keyof typeof ALONG;

/** These stand only on the right of `dim`. */
export const QUADRATURES = {
  normal_nodes: {
    parameters: ["count"],
    documentation: "Gauss-Hermite nodes, for expectations over a standard normal",
  },
  uniform_nodes: { parameters: ["count"], documentation: "Gauss-Legendre nodes, for expectations over 0..1" },
} as const satisfies Record<string, Signature>;

export const METHODS = ["ols", "2sls", "sur", "quantile", "logit", "ml"] as const;
export type Method = (typeof METHODS)[number];

/** Each takes a square matrix, over one dimension in two roles. */
export const MATRIX_ROUTINES = {
  linear_solve: { parameters: ["matrix", "b"], documentation: "The x for which the matrix times x is b" },
  inverse: { parameters: ["matrix"], documentation: "The inverse" },
  cholesky: {
    parameters: ["matrix"],
    documentation: "The lower triangle L for which L times its transpose is the matrix",
  },
  eigenvalues: { parameters: ["matrix"], documentation: "The eigenvalues, largest first; they must be real" },
  eigenvectors: { parameters: ["matrix"], documentation: "One unit eigenvector a column" },
  singular_values: { parameters: ["matrix"], documentation: "The singular values, largest first" },
  left_singular_vectors: { parameters: ["matrix"], documentation: "U of the singular value decomposition U S V'" },
  right_singular_vectors: { parameters: ["matrix"], documentation: "V of the singular value decomposition U S V'" },
} as const satisfies Record<string, Signature>;

export type MatrixRoutine = keyof typeof MATRIX_ROUTINES;

/** Which of a matrix's row and column dimensions a routine's result has. */
export function resultOf<T>(routine: MatrixRoutine, [row, column]: readonly T[]): T[] {
  if (routine === "linear_solve") return [row];
  return routine === "eigenvalues" || routine === "singular_values" ? [column] : [row, column];
}

export const TRANSFORMS = ["log", "logit", "diff", "dlog"] as const;
export type Transform = (typeof TRANSFORMS)[number];

export function isKey<Table extends object>(table: Table, name: string): name is keyof Table & string {
  return Object.hasOwn(table, name);
}

export const BUILT_IN_NAMES: readonly string[] = [
  ...[FUNCTIONS, REDUCERS, RESAMPLERS, RUNNING, DISTRIBUTIONS, ALONG, QUADRATURES, MATRIX_ROUTINES].flatMap(
    Object.keys,
  ),
  ...DISTRIBUTION_FUNCTIONS.keys(),
];
