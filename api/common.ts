// What the package exports on every platform.

export { DuressError, positionOf } from "../diagnostics/diagnostic.js";
export type { DataPlace, Diagnostic, Label, Source, Span } from "../diagnostics/diagnostic.js";
export type { ByteSource } from "../runtime/data/table.js";
export { FileError, type Host, type OpenFile, type Thread } from "../runtime/host.js";
export { VERSION } from "../runtime/version.js";
export type { CheckResult, Manifest, Output, OutputSeries, RunResult, Value } from "../runtime/result.js";
export { emit, run, type CompiledProgram, type CompileOptions, type RunOptions } from "./api.js";
export { renderDiagnostic, renderDiagnostics } from "../report/diagnostics.js";
export { FILE_FORMATS, toFile, type FileFormat } from "../report/formats.js";
export { toJson, type JsonOutput, type JsonResult, type JsonRow } from "../report/json.js";
export { attribute, explain, sensitivities, type StudyOptions } from "./explain.js";
export type * from "../runtime/explain/answers.js";
