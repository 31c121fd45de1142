/** Says what a command is doing, as in `progress("Reading facts", 1200)`. Cheap enough for every thousandth item. */
export type Progress = (doing: string, done?: number, total?: number, unit?: "bytes") => void;
