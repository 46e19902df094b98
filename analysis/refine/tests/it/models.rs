//! Finite machines.

/// One variable, and a deadlock at the end.
pub(crate) const COUNTDOWN: &str = "\
machine Countdown
variables x
invariants @inv1 x ∈ 0‥3
events
  event INITIALISATION then @act1 x ≔ 3 end
  event tick where @grd1 x > 0 then @act1 x ≔ x − 1 end
end";

/// Deadlocks at once.
pub(crate) const STILL: &str = "\
machine Still
variables x
invariants @inv1 x ∈ BOOL
events event INITIALISATION then @act1 x ≔ TRUE end
end";

/// Parameters, choices, two variables and an enumerated set.
pub(crate) const LIFT: &str = "\
context Modes
sets MODE
constants idle moving top
axioms
  @axm1 partition(MODE, {idle}, {moving})
  @axm2 top = 2
end
machine Lift sees Modes
variables mode togo
invariants
  @inv1 mode ∈ MODE ∧ togo ∈ 0‥top
  @inv2 mode = idle ⇒ togo = 0
events
  event INITIALISATION then @act1 mode, togo ≔ idle, 0 end
  event call any n where @grd1 mode = idle ∧ n ∈ 1‥top then @act1 mode, togo ≔ moving, n end
  event move where @grd1 togo > 0 then @act1 togo :∣ togo' ∈ 0‥togo − 1 end
  event stop where @grd1 mode = moving ∧ togo = 0 then @act1 mode ≔ idle end
end";

/// Counts up in two ways to where it spins, with a bound that has two values.
pub(crate) const GRID: &str = "\
context Size constants N axioms @axm1 N ∈ 1‥2 end
machine Grid sees Size
variables a b on
invariants @inv1 a ∈ 0‥N ∧ b ∈ 0‥N ∧ on ∈ BOOL
events
  event INITIALISATION then @act1 a :∈ {0, 1} @act2 b, on ≔ 0, FALSE end
  event right any d where @grd1 d ∈ 1‥N − a then @act1 a ≔ a + d end
  event up where @grd1 b < N then @act1 b ≔ b + 1 end
  event spin where @grd1 a = N ∧ b = N then @act1 on :∈ BOOL end
end";

/// A set and a function as its state.
pub(crate) const JOBS: &str = "\
machine Jobs
variables todo runs
invariants @inv1 todo ⊆ 1‥2 @inv2 runs ∈ 1‥2 → 0‥1
events
  event INITIALISATION then @act1 todo ≔ 1‥2 @act2 runs ≔ {1 ↦ 0, 2 ↦ 0} end
  event run any j where @grd1 j ∈ todo then @act1 todo ≔ todo ∖ {j} @act2 runs(j) ≔ 1 end
end";

/// A refinement that drops a variable.
pub(crate) const HALVES: &str = "\
machine Whole
variables n
invariants @inv1 n ∈ 0‥2
events
  event INITIALISATION then @act1 n ≔ 2 end
  event down where @grd1 n > 0 then @act1 n ≔ n − 1 end
end
machine Halves refines Whole
variables h
invariants @inv1 h = 2 ∗ n
events
  event INITIALISATION then @act1 h ≔ 4 end
  event down refines down where @grd1 h > 0 then @act1 h ≔ h − 2 end
end";

/// Has every name that the constructions would choose, some that need backquotes, and a formula
/// whose types cannot be inferred.
pub(crate) const CROWDED: &str = "\
context Crowded_goal_ahead sets `left` constants rank only axioms @types rank = 1 ∧ left = {only} end
machine Crowded sees Crowded_goal_ahead
variables list list_ahead `then`
invariants @types list ∈ 0‥2 ∧ list_ahead ∈ BOOL ∧ `then` ∈ BOOL
events
  event INITIALISATION then @list list, list_ahead, `then` ≔ 2, TRUE, TRUE end
  event note any length
    where @listed length = rank ∧ list > 0 @settled ∀`any` ⦂ left·`any` = `any`
    then @flags list ≔ list − length @history `then` ≔ bool(list > 1)
  end
  event note_passing where @grd1 ⊥ end
end";

/// May wait for good: it has none of the properties above.
pub(crate) const DITHER: &str = "\
machine Dither
variables x
invariants @inv1 x ∈ 0‥2
events
  event INITIALISATION then @act1 x ≔ 2 end
  event flip where @grd1 x > 0 then @act1 x :∈ 0‥2 end
end";
