// The functions that the kernel calls in JavaScript. `KernelHost` in `../motionKernel.ts` says what each one does.
export declare function checkpoint(shareDone: f64): void;
export declare function writeEffortConstraints(s: f64, slot: i32): void;
export declare function jerkLimitedParameterAt(timeS: f64): f64;
export declare function jerkLimitedRate(): f64;
export declare function jerkLimitedTimeAtS(s: f64): f64;
export declare function intervalOverloads(durationS: f64): bool;
export declare function intervalCollides(durationS: f64, fromRow: i32, toRow: i32): bool;
export declare function reportFault(s: f64, row: i32, durationS: f64, leavesPath: bool): void;
