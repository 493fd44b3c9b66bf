/** The API's documents, as far as the page reads them. schemas/ is the full statement. */

/**
 * A request as the user wrote it, which may hold anything: judging it is the service's job.
 * @typedef {Record<string, any>} RunRequest
 */

/**
 * @typedef {object} Result
 * @property {string} id
 * @property {"succeeded" | "failed"} status
 * @property {{message: string, time: number | null} | null} error
 * @property {RunRequest} request
 * @property {{scheme: string, boundary: string, nodes: number, levels: number} | null} discretization
 * @property {{t: number[], x: number[][], w: number[][]}} trajectory
 * @property {{w: number[][]} | null} exact
 * @property {Record<"pde" | "estimate" | "lattice", {linf: number[]} | null>} errors
 * @property {Record<"mass" | "energy" | "hamiltonian", number[]> | null} invariants
 * @property {{waves: SpectralWave[], drift: number[]} | null} spectrum
 * @property {{code: string, message: string, time: number | null}[]} warnings
 * @property {{steps: number, solve_seconds: number}} stats
 */

/** @typedef {{kind: string, p: number, speed: number, amplitude: number}} SpectralWave */

/**
 * @typedef {object} Problem
 * @property {string} detail
 * @property {number} [status]
 * @property {number} [line]
 * @property {number} [column]
 * @property {{pointer: string, detail: string}[]} [errors]
 */

/**
 * @typedef {object} Status
 * @property {string} id
 * @property {"queued" | "running" | "succeeded" | "failed" | "cancelled"} status
 * @property {number} progress
 * @property {Problem | null} [error]
 */

/** @typedef {{name: string, title: string, description?: string}} Example */

/** @typedef {[number, number]} Interval */

export {};
