// Seeded random programs, each aimed at one of the engine's shortcuts. `size` is the number of rows or paths.

function choices(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  function next() {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 8;
  }
  const pick = (...list) => list[next() % list.length];
  /** Replaces each `<<a ; b>>` by one of its parts, the innermost first. */
  function fill(text) {
    const filled = text.replaceAll(/<<(?!<)((?:(?!<<|>>)[^])*)>>/g, (_, list) => pick(...list.split(";")).trim());
    return filled === text ? text : fill(filled);
  }
  return { pick, fill };
}

/** `r` is the number of the row or path, and `u` varies along it. */
const lanes = (size) => `time 2026..2030
<<simulate ${size} paths seed 5\nr = path + 0\nu ~ uniform(-1, 1)\nfn total(v) = mean(v over path)\nfn other(v) = v[path = ${size + 1} - path] ;
portfolio n from "n.csv" {\n  u: number\n}\nr = position(n)\nu = n.u\nfn total(v) = mean(v over n)\nfn other(v) = v[n = ${size + 1} - r] ;
simulate <<2 ;
    3>> paths\nportfolio n from "n.csv" {\n  u: number\n}\nr = position(n)\nu = n.u * cos(path)\nfn total(v) = mean(v + 0 * u over <<n ; path>>)\nfn other(v) = v[n = ${size + 1} - r]>>
param level = 0.5
dim k = 1..3`;

function products({ fill }, size) {
  const table = `<<m ; m ; m[j = max(j - 1, 1)] ; m[i = j, j = i] ; m[i = j] ; m[j = 2] ; mt ; mt[t-1] ; m * k ;
    (i == j) ; j ;
    (if i > j then m else level) ; m[i = min(i + 1, 17)] ; cos(i + h) ; sum(m * k over k) ; b[i = j] ;
    require(m, m < 2, "small") ; m[j = mod(i * j, 17) + 1]>>`;
  const tile = `<<x ; x ; x[t-1] ; exp(x) ; x * u ; x[i = 18 - i] ; u ; other(x) ; x[i = mod(r, 17) + 1] ; b ;
    sum(x * k over k) ; (x > 0) ; x[i = 3] * b ; x * k ; (if u > 0 then x else b)>>`;
  const term = `<<${table} * ${tile} ; ${table} * ${tile} + ${tile} ; ${table} * ${tile} * ${table} ;
    (if ${table} > 0.13 then ${tile} else ${tile} * 2) ;
    (if ${tile} > 0.13 then ${table} else 0.5) ; max(${table}, ${tile}) ;
    (if level > b then ${table} * ${tile} else ${tile})>> * <<b ; x>>`;
  const fold = `<<sum(${term} over i) ; sum(${term} over i where <<b > 0 ; x > 0 ; m > 0 ; i != j>>) ; <<max ; min ;
    mean>>(${term} over i) ; product(1 + 0.001 * ${term} over i)>>`;
  return fill(`${lanes(size)}
dim i = 1..17
dim j = i
dim h = 1..<<1 ; 2 ; 5 ; 7>>
b = cos(i) * level
m = sin(i + 3 * j)
mt = m * (t - 2024) / 5
<<x = sin(u * i + t - 2000) ;
init x = u * b\nx = tanh(sum(<<m ; mt>> * x[t-1] over i)[j = i] / 9) + u ;
init x = u * b\nx = sum(<<m ; mt ; (m + total(x[t-1]))>> * x[<<t-1 ; t-2>>] over i)[j = i] / 19 + u ;
init x = u * b\nx = sum(m * x[t-1][i = j] over j) / 19 + u ;
init x = u * b\nsolve by iteration {\n start x = u\n x = sum(m * x over i)[j = i] / 40 + u + x[t-1] / 2\n}>>
y = ${fold}
output z = <<y ; y ; total(y) ; y[t = 2028] ; y - total(y) ; sum(y * (t - 2020) over t)>>
scenario s { <<level ; x ; m ; b>> *= 0.5 <<during 2028.. ; during 2027 ; >> }
`);
}

/** Products with tables that are mostly zeros, and values that are not all finite. */
function sparse({ fill }, size) {
  const table = `<<m ; m ; m * level ; m[i = j, j = i] ; (i == j) ; 0 * m ; m * (j > 3) ; sin(i + j) ; require(m, i * j != 6, "no")>>`;
  const tile = `<<x ; x ; x[t-1] ; x[i = j][j = i] ; holed ; endless ; cos(i)>>`;
  return fill(`${lanes(size)}
dim i = 1..17
dim j = i
m = if mod(i * j + i, <<3 ; 7>>) == 1 then sin(i + 3 * j) else 0
holed = x * sqrt(if i == 4 then u + 0.9 else 1)
endless = x / (i != 5 or r != 2)
<<x = sin(u * i + t - 2000) ; init x = u * i\nx = sum(${table} * x[t-1] over i)[j = i] / 19 + u ;
solve by iteration {\n start x = u\n x = max(sum(m * x over i)[j = i] * u / 9, -1) + sin(t * u)\n}>>
y = sum(<<${table} * ${tile} ; ${tile} * ${table}>> over <<i ; i ; i where i > 0>>) + 0 * u
output z = <<y ; y ; total(y) ; y[j = 3] ; y - total(y)>>
scenario s { <<level ; x ; m>> *= 0.5 <<during 2028.. ; >> }
`);
}

/** Guards on signs, and choices that are the same for a whole tile, on values that may be negative or missing. */
function signs({ fill }, size) {
  const leaf = `<<u ; abs(u) ; max(0, w) ; exp(w) ; sqrt(u) ; 0 * u ; -(0 * abs(u)) ; k - 1 ; 2 ; -1 ; (u > 0)>>`;
  const f = (a) => `<<${a} + ${leaf} ; ${a} * ${leaf} ; ${a} / ${leaf} ; ${a} / positive(${leaf}) ; min(${a}, ${leaf}) ;
    max(${a}, ${leaf}) ; sum(${a} * k over k) ; guarded(${a}) ; (if k > 1 then ${a} else ${leaf}) ;
    (if sqrt(t - 2028) > 1 then ${leaf} else ${a})>>`;
  return fill(`${lanes(size)}
w = sin(u * (t - 2020))
fn positive(x) = require(x, x > 0, "positive")
fn guarded(x) = require(x, <<x >= 0 ; x >= 0 and u < 0.5 ; k < 3 and x >= 0 ; x >= 0 or u > 0>>, "no less than 0")
${["a", "b", "c", "d"].map((v) => `output ${v} = atan(guarded((${f(`(${f(leaf)})`)})))`).join("\n")}
`);
}

function iterations({ fill }, size) {
  const rate = `<<0.4 * u ; 0.3 ; 0.5 * u * u ; 0.4 * sin(r) ; level * u ; 0.1 * k * u ; 0.4 * other(u) ;
    0.3 * w[t-1] ; (u > 0) * 0.4 ; mod(r, 3) / 6 ; 0.3 * tab[k = mod(r, 3) + 1]>>`;
  const of = (v) =>
    `<<${v} ; tanh(${v}) ; max(${v}, 0) ; mean(${v} * tab over k) ; gamma_cdf(abs(${v}) + 1, 2) ;
    (${v} * tab)[k = pickk] ; sum(${v} * tab over k by k[k = min(k, 2)])[k = 2] / 2 ;
    quantile(${v} * tab over k, 40%) ; cumsum(${v} * tab over k) / 3 ; normal_cdf(${v}) ; (${v} * tab)[k = 4 - k]>>`;
  const rest = `<<u ; 1 ; w ; x[t-1] / 2 ; x[t-2] / 2 ; y[t-1] / 3 ; extra[t-1] / 4 ; tab ; r / 100 ;
    total(x[t-1]) / 2 ; other(x[t-1]) / 2 ; w[t-1] + w ; w[2027]>>`;
  const start = `<<0 ; u ; w[t-1] ; w ; tab ; 1>>`;
  return fill(`${lanes(size)}
tab = cos(k) * level
pickk = k[k = mod(r, 3) + 1]
w = sin(u * (t - 2020))
init x = u
init y = 0.5
init extra = 0
solve by iteration {
  start x = ${start}
  extra = ${of("x")} * ${rate} + <<u ; w>>
  <<y = extra * 0.5 + ${rest} ; start y = ${start}\n  y = <<x ; extra ; ${of("y")} * ${rate} + 0.3 * x>> ;
    start hit = false\n  hit = hit or (x > 0.371)\n  y = extra / 2 + hit / 8>>
  x = ${of("y")} * ${rate} + ${rest}
}
<<output a = x ; output a = total(x) ; output a = x[2030] + w ; output a = x - total(x) ; output a = total(x * w + u)>>
<<output extra ; output y ; output c = total(y[t-1] * u) ; ; ; output c = total(extra * w)>>
scenario s { <<level ; x ; w ; y ; extra>> <<*= 0.5 ; = 0.25>> <<during 2028.. ; during 2027 ; >> }
`);
}

function forks({ fill, pick }, size) {
  const known = ["w", "g", "u * g"];
  const lines = [];
  for (const v of ["a", "b", "c", "d"]) {
    const e = () => {
      const x = pick(...known, known.at(-1));
      return `<<${x} ; ${x} ; ${x} ; (${x})[t-1] ; (${x})[t-2] ; (${x})[2027] ; (${x})[2029] ;
    (${x})[t = min(t + 1, 2030)] ; cumsum(${x}) ; mean(${x} over t) ; total(${x} + u) ;
        (${x})[t = max(t - mod(r, 2), 2026)] ; (1.5 + tanh(${x})) ^ p ; (${x}) * level ;
    sum((${x})[t = year2] over year2) ; diff(${x}) ; (if t > 2027 then ${x} else level) ; (${x}) / p ;
    (if p > 2 then ${x} else 1)>>`;
    };
    const body = `tanh(${e()} <<+ ; * ; ->> ${e()})`;
    lines.push(
      `init ${v} = <<0.5 ; u>>\n<<${v} = ${body} ; ${v} = ${body} + ${v}[t-1] / 2 ;
    ${v} = ${body} + total(${v}[t-2] + u) / 2 ; diff(${v}) = ${body} ;
      terminal ${v} = 0\n${v} = ${body} + ${v}[t+1] / 2 ; solve <<by iteration ; >> {\n <<start ${v} = 0 ;
    start ${v} = w>>\n ${v} = ${body} + sin(${v}) / 3\n} ; solve {\n ${v} = ${body} + sin(${v}) / 3 + ${v}[t-1] / 4\n} ;
      terminal ${v} = 0\nsolve {\n ${v} = ${body} + ${v}[t+1] / 4 + ${v}[t-1] / 4\n}>>`,
    );
    known.push(v);
  }
  const change = `  <<<<level ; w ; g ; a ; b ; c ; p>> <<+= 0.5 ; *= 1.5 ; = 3 ; += u / 4>> ; diff(<<a ; g ;
    w>>) += 0.25 ; dlog(g) += 2% ; a = a[t-1] ; w = g>> <<during 2027.. ; during 2028.. ; during 2028..2029 ;
    during 2029 ; during 2030 ; during 2029.. announced 2028 ; during ..2027>>`;
  return fill(`${lanes(size)}
dim year2 = 2026..2029
param p = 2
g = 1 + (t - 2020) / 10
w = sin(u * (t - 2020))
${lines.join("\n")}
output z = <<d + c ; total(d + u) + b ; d - d@baseline ; d[t-1] + a ; d + c@first>>
<<output a ; output b ; output c ; output y = total(b * u)>>
scenario first {\n${change}\n}
scenario s <<extends first ; >> {\n${change}\n${change}\n}
`);
}

function labels({ fill }, size) {
  const looked = `<<pd[grade] ; pd[grade] ; lgd[grade] ; lgd[grade][t-1] ; pd[second] ; level ; (t - 2020) / 20 ;
    holed[grade] ; position(grade) / 4 ; k / 4>>`;
  const f = (x, y) =>
    `<<exp(${x}) * ${y} ; logistic(${x} + ${y}) ; abs(${x}) ^ ${y} ; (${x}) ^ 0 ; 1 ^ ${x} ;
    (if ${x} > 0.21 then sin(${y}) else 0.5) ; (if level > 0.3 then exp(${x}) else ${y}) ;
    (if t > 2027 and ${x} > 0.15 then 1 else exp(${y})) ; (if ${x} > 0.15 or ${y} > 0.3 then 0.1 else 0.2) ;
    coalesce(${x}, ${y}, 0.3) ; max(exp(${x}), ${y}) ; exp(is_missing(${x}) + ${y}) ;
    require(exp(${x}), ${y} > -5, "large") ; normal_cdf(0 * ${x})>>`;
  return fill(`${lanes(size)}
dim g = ["a", "b", "c"]
param edges over g = [<<-0.5 ; -2>>, 0, 0.5]
param pd over g = [0.1, 0.2, 0.4]
lgd = pd * level * (t - 2020) / 9
holed = mean(pd * k over k where pd > 0.15)
grade = band(<<u ; sin(u * (t - 2020))>>, edges over g)
second = band(-u, edges over g)
x = ${f(`(${f(looked, looked)})`, looked)}
output z = <<coalesce(x, -7) ; total(coalesce(x, -7) * u) ; if is_missing(grade) then -1 else coalesce(x, -7)>>
scenario s { <<level ; pd ; lgd>> *= 0.5 <<during 2028.. ; >> }
`);
}

function nested({ fill }, size) {
  const solver = (v, uses) => `<<solve by iteration {\n start ${v} = <<0 ; u>>\n ${v} = ${uses} + <<0.4 * u ;
    0.3 * sin(r)>> * tanh(${v})\n} ;
    solve {\n ${v} = ${uses} + 0.4 * u * sin(${v})\n} ; solve for ${v} <<in -50..50 ;
    >> {\n ${v} + ${v} ^ 3 * u * u == ${uses}\n} ;
    solve for ${v} in -9..9 {\n minimise (${v} - tanh(${uses})) ^ 2\n}>>`;
  const failing = `<<0 ; 0 ; 0 * sqrt(0.7 - u) ; 0 * log(t - 2026 + (u < 0.7))>>`;
  return fill(`${lanes(size)}
w = sin(u * (t - 2020)) * level
fn inner(v) {
${solver("q", "v <<+ w ; * u ; * k / 3 ; + w[t-1]>>")}
return q
}
init x = u
solve <<by iteration ; >> {
  start x = <<0 ; w>>
  e = <<inner(x) ; inner(x) ; inner(x) + inner(w) ; inner(total(x * u))>>
  x = e * <<0.1 * u ; 0.1>> + <<w ; x[t-1] / 2 + w ; u>> + ${failing}
}
output z = <<if u < 0.7 then x else 0 ; total(if u < 0.7 then x + e else w) ; if u < 0.7 then e else 0>>
scenario s { <<level ; w ; x ; e>> <<*= 0.5 ; = 0.25>> <<during 2028.. ; during 2027>> }
`);
}

function masks({ fill }, size) {
  const leaf = `<<u ; u ; w ; level ; k - 2 ; t - 2028 ; log(u) ; sqrt(t - 2028) ; sqrt(k - 2) ; w[t-1][t-1] ;
    x[t-1][t-2] ; x[t-1] ; w[t+1][t-1] ; 0.25>>`;
  const test = () => `<<${leaf} > 0.11 ; ${leaf} <= ${leaf} ; not ${leaf} == 0>>`;
  const condition = `<<${test()} ; (${test()}) <<and ; or>> (${test()}) ; not ((${test()}) <<and ; or>> (${test()}))>>`;
  const f = (a) => `<<(if ${condition} then ${a} else ${leaf}) ; (if ${condition} then ${leaf} else ${a}) ;
    (if ${test()} then ${a} else 1) ;
    require(${a}, ${condition}, "no") ; <<min ; max>>(${a}, ${leaf}) ; sum((${a}) * k over k)>>`;
  return fill(`${lanes(size)}
w = sin(u * (t - 2020))
init x = u
x = x[t-1] / 2 + w
${["a", "b", "c", "d"].map((v) => `${v} = ${f(f(leaf))}\noutput z${v} = ${v} + 0 * u`).join("\n")}
scenario s { <<level ; w ; x>> *= 0.5 during 2028.. }
`);
}

/** Probabilities that several Bernoulli draws share, some of which are none. */
function draws({ fill }, size) {
  const chance = `<<logistic(z + k - 2) ; logistic(z + k - 2) ; logistic(z * (t - 2027)) ; u ; k / 4 ; u * k ; u - 0.2 * k ;
    sum(logistic(z * k) * j over k)[j = k] / 80 ; sum(u * j / 200 by k[k = mod(j, 3) + 1]) ; level ; (z > 0) + 0 * k ; x ; x[t-1]>>`;
  return fill(`time 2026..2028
simulate ${size} paths seed 5
param level = 0.5
dim k = 1..3
dim j = 1..17
portfolio n from "few.csv" {\n  u: number\n}
z ~ normal(0, 1)
u ~ uniform(0, 1)
init x = u
<<x = x[t-1] * logistic(z + k) ; solve by iteration {\n start x = 0\n x = (x * u + logistic(z + k)) / 2\n}>>
p = ${chance}
d ~ bernoulli(<<p ; (p + 0 * k)[k = mod(position(n), 3) + 1] ; (p + 0 * k)[k = position(n)] ; (p + 0 * k)[k = 2] ;
  (p + 0 * k)[k = 1 + (z > 0)] ; (p + 0 * z)[path = ${size + 1} - path] ; (p + 0 * x)[t-1] ; p * n.u ^ 2>>) over (n, t)
output y = <<d + 0 ; sum(d * n.u over n) ; sum(d over path) ; d - mean(d over path)>>
<<output p ; >>
scenario s { <<p ; level ; x>> *= 0.5 <<during 2027.. ; >> }
`);
}

/** Small systems, of which some lanes go by plain Newton steps and others need damping. */
function systems({ fill }, size) {
  const of = (v) =>
    `<<sin(${v}) ; tanh(${v}) ; max(${v}, 0) ; abs(${v}) ; ${v} ; atan(3 * ${v}) / 3 ; mean(${v} * cos(k) over k)>>`;
  const rest = `<<u ; w ; 9 * w ; a[t-1] / 2 ; cos(k) ; level ; 0 ; total(b[t-1] + u) / 2>>`;
  return fill(`${lanes(size)}
w = sin(u * (t - 2020)) * level
init a = <<u ; 0 ; 100>>
init b = 1
solve {
  a = 0.3 * u * ${of("a")} + 0.3 * ${of("b")} + ${rest}
  b = 0.3 * ${of("c")} - 0.3 * ${of("b")} + ${rest}
  c = 0.3 * ${of("a")} + 0.4 * u * ${of("c")} + ${rest}
}
solve for p, q {
  <<q + 0.1 * p ; q ; q + q ^ 3>> == a + w
  <<p ; atan(p) + p / 9 ; exp(p) + p>> == q / 2 + <<u ; 5 * u>>
}
output z = <<a + b + c ; total(c + u) ; p ; q + c>>
scenario s { <<level ; w ; a ; c>> <<*= 0.5 ; = 0.25>> <<during 2028.. ; during 2027>> }
`);
}

/** Shocks that give values more dimensions, and solvers with draws and totals inside. */
function widening({ fill }, size) {
  const of = (v) => `<<${v} ; sum(${v} + 0 * n.u over n) / ${size} ; mean((${v}) * z over path) ;
    sum((${v}) * n.u by group)[group] / ${size} ; quantile(${v} + n.u over n, 30%) ;
    sum((${v}) * k over k) / 6 ; (${v})[t-1] ; cumsum(${v} + w) / 9 ; sum(${v} + w over (n, t)) / ${size * 5} ;
    exp((${v}) * tab[group] / 9)>>`;
  return fill(`time 2026..2030
simulate <<1 ; 3 ; 9>> paths
portfolio n from "n.csv" {\n  u: number\n}
dim k = 1..3
param level = 0.5
z ~ normal(0, 1) over t
group = k[k = mod(position(n), 3) + 1]
tab = cos(k) * level
w = sin(n.u * (t - 2020)) + level
a = ${of("w")}
init x = n.u
<<x = tanh(${of("a")}) + x[t-1] / 2 ; x = tanh(a) + tanh(${of("x[t-1]")}) ;
    solve by iteration {\n start x = 0\n x = a + tanh(<<x ; mean(x * n.u over n)>>) * n.u / 2\n} ;
solve by iteration {\n start x = 0\n hit ~ bernoulli(logistic(x)) over <<n ; t ; (n, t)>>\n x = hit * n.u ^ 2 + a\n} ;
    solve {\n x = a + sin(<<x ; mean(x * n.u over n)>>) / 3 + x[t-1] / 3\n}>>
output y = (${of("x")}) * <<z ; 1>>
scenario s {
  <<level ; w ; a ; x ; tab>> <<+= z / 9 ; *= z ; += 0.5>> during <<2028.. ; 2029 ; 2027..2028>>
  <<level ; w ; a ; x>> <<+= z / 9 ; = 0.25 ; += 0.5>> during <<2028.. ; 2029>>
}
`);
}

export const AIMS = { draws, systems, sparse, signs, products, iterations, nested, forks, widening, labels, masks };

export function aimedProgram(aim, seed, size) {
  const rows = Array.from({ length: size }, (_, at) => Math.sin(1.7 * (at + 1)));
  return {
    text: AIMS[aim](choices(seed), size),
    files: { "few.csv": "u\n0.5\n-0.25\n1\n0.75\n", "n.csv": ["u", ...rows].join("\n") },
  };
}
