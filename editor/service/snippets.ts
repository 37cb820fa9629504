// The statements that can begin in each kind of block, as snippets.

import type { Block } from "./names.js";

type Snippets = Readonly<Record<string, string>>;

const EQUATIONS: Snippets = {
  init: "init ${1:name} = ${2:0}",
  terminal: "terminal ${1:name} = ${2:0}",
  check: 'check "${1:what must hold}": ${2:true}',
  solve: "solve {\n  $0\n}",
  "solve for": "solve for ${1:x} in ${2:0}..${3:1} {\n  ${1:x} == ${4:0.5}\n}",
  estimate: "estimate ${1:fit} by ${2:ols} {\n  coef a, b\n  init ${3:y} = ${4:observed}\n  ${3:y} = a + b * ${5:x}\n}",
};

const SHOWN: Snippets = { param: "param ${1:name} = ${2:0}", output: "output ${1:name} = ${2:value}" };
const DIM: Snippets = { dim: 'dim ${1:name} = [${2:"a", "b"}]' };
const HISTORY: Snippets = { "init from": "init from ${1:table}", track: "track ${1:table}" };

const CHANGES: Snippets = {
  apply: "apply ${1:shock}",
  target: "target ${1:goal} = ${2:value} using ${3:instrument}",
  given: "given ${1:name} = ${2:value}",
  reestimate: "reestimate ${1:fit}",
  bootstrap: "bootstrap from ${1:2000Q1}..${2:2019Q4}",
  "noise off": "noise off",
};

export const SNIPPETS: Readonly<Record<Block["kind"] | "file" | "solve", Snippets>> = {
  file: {
    ...SHOWN,
    ...DIM,
    time: "time ${1:2026Q1}..${2:2028Q4}",
    import: 'import "$1"',
    unit: "unit ${1:EUR}",
    simulate: "simulate ${1:10_000} paths seed ${2:1}",
    data: 'data ${1:name} from "${2:file.csv}" {\n  key ${3:t}\n  ${4:column}: ${5:number}\n}',
    portfolio: 'portfolio ${1:loans} from "${2:loans.csv}" {\n  ${3:balance}: ${4:number}\n}',
    scenario: "scenario ${1:name} {\n  $0\n}",
    shock: "shock ${1:name}(${2:size}) {\n  $0\n}",
    fn: "fn ${1:name}(${2:x}) = ${3:x}",
    model: "model ${1:name}(${2:x}) {\n  $0\n}",
    ...EQUATIONS,
    ...HISTORY,
  },
  table: {
    key: "key ${1:name}",
    where: 'where "${1:header}" == ${2:value}',
    with: "with ${1:sheet}: ${2:value}",
    ...SHOWN,
    ...EQUATIONS,
  },
  fn: { return: "return ${1:value}", ...DIM, ...EQUATIONS },
  model: { ...SHOWN, ...DIM, ...EQUATIONS, ...HISTORY },
  solve: {
    start: "start ${1:name} = ${2:0}",
    minimise: "minimise ${1:cost}",
    maximise: "maximise ${1:gain}",
    init: EQUATIONS.init,
    ...SHOWN,
  },
  estimate: {
    coef: "coef ${1:a}, ${2:b}",
    init: EQUATIONS.init,
    with: "with ${1:errors}: ${2:value}",
    maximise: "maximise ${1:likelihood}",
  },
  shock: CHANGES,
  scenario: { ...CHANGES, check: EQUATIONS.check },
};
