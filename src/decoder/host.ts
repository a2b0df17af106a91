// The decoder calls these functions of src/trace/decoder.ts.

/** Throws an error that says why the recording is corrupt. */
export declare function corrupt(reason: string): void;
/** Throws an error that says that a transaction cannot have been due `lateNs` before it began. */
export declare function misdated(subject: i32, lateNs: f64): void;
/** Returns whether the clock could have shown this time during the run. */
export declare function isPlausible(ticks: f64): bool;
/** Returns the index of the subject for the branches of a transaction that start at the resume probe `site`. */
export declare function branchOf(subject: i32, site: i32): i32;
/** Passes the transaction that was just written to its sampler. `isDrawn` says that it was drawn for the uniform sample. */
export declare function sample(subject: i32, isDrawn: bool): void;

// The functions below build a JavaScript value, field by field. The key is ignored for an item of a list.
export declare function openObject(key: string): void;
export declare function openList(key: string): void;
export declare function close(): void;
export declare function putNumber(key: string, value: f64): void;
export declare function putFlag(key: string, value: bool): void;
