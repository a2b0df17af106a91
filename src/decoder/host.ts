// The decoder calls these functions of src/trace/decoder.ts.

/** Throws an error that says why the recording is corrupt. */
export declare function corrupt(reason: string): void;
/** Returns whether the clock could have read this while the run lasted. */
export declare function isPlausible(ticks: f64): bool;
/** Returns the index of the subject for those branches of a transaction that start at a resume probe. */
export declare function branchOf(subject: i32, site: i32): i32;
/** Hands the transaction that was just written to its sampler. `isDrawn` says that the uniform sample wants it. */
export declare function sample(subject: i32, isDrawn: bool): void;

// These build a JavaScript value, field by field. The key of an item of a list is ignored.
export declare function openObject(key: string): void;
export declare function openList(key: string): void;
export declare function close(): void;
export declare function putNumber(key: string, value: f64): void;
export declare function putFlag(key: string, value: bool): void;
