import type { Goal, Goals } from "../protocol";

/** So many obligations of a page come with all their hypotheses. */
const WHOLE = 5;

/**
 * Leaves the later obligations only their relevant hypotheses. Fifty whole sequents of a large
 * machine are ten thousand rows, which would be drawn again at each new verdict.
 */
export function trimmed(goals: Goals): Goals {
  const trim = (goal: Goal): Goal => {
    const hypotheses = goal.hypotheses.filter(({ relevant }) => relevant);
    const omittedHypotheses = goal.omittedHypotheses + goal.hypotheses.length - hypotheses.length;
    return { ...goal, hypotheses, omittedHypotheses };
  };
  return {
    ...goals,
    obligations: goals.obligations.map((own, at) => (at < WHOLE ? own : trim(own))),
  };
}
