// How much effort a forecast is worth. None of these figures makes a bound false. Amounts of work are in steps.

/** A trial is given up after this much work, beyond so many passes over its input. */
export const [MOST_TRIAL_WORK, MOST_TRIAL_PASSES] = [10_000_000, 60];

/** Sampling may take this share of the run's work, within these ends. A walk's step takes as long as dozens of a run's. */
export const EFFORT = { share: 1 / 1500, least: 150_000, most: 3_000_000 };

/** Passes over tables are cheaper, tuple for tuple, than samples are. */
export const PASSES_PER_SAMPLE = 2;

/** Sampling ends at the first relative error. Within the second, it ends once the effort is spent. */
export const [FINE_ERROR, FAIR_ERROR] = [0.02, 0.15];

/** While the error is larger still, sampling may take so many times the effort. */
export const PERSISTENCE = 6;

/** A run of fewer steps is over before the solver has read the norms. */
export const STEPS_WORTH_NORMS = 2e6;

/** Nobody weighs a forecast's time against a shorter run, so the solver may finish. */
export const STEPS_WORTH_HURRY = 5e7;

/** For a longer run, the search for the width gets about a twentieth of its time. */
export const SOLVER_SECONDS_PER_STEP = 3e-10;

/** The bags of a very large query go without bounds after so many passes over the input. */
export const PASSES_FOR_BAGS = 20;
