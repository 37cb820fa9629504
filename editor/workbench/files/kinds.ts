// What a path says about its file.

export const isProgram = (path: string): boolean => path.endsWith(".dur");
export const isData = (path: string): boolean => /\.(csv|tsv|dat|xlsx?|xlsm|ods|parquet)$/i.test(path);
export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/") + 1);
export const iconOf = (path: string): string => (isProgram(path) ? "symbol-operator" : isData(path) ? "table" : "file");
