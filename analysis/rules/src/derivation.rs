//! Picks one derivation from a plan, given what is known of its premises.
//!
//! The choice is not trusted: the kernel checks it against the plan.

use eventb_kernel::Choice;
use eventb_logic::{Claim, Judgement, Modal, Name, Temporal, Term};

use crate::goal::{Goal, Way};
use crate::invariance::always;
use crate::{Plan, Premise, Rule, Statement, Variant};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Proved,
    /// Not tried yet.
    Pending,
    Unproved,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub rule: Option<Rule>,
    pub statement: Statement,
    /// The statement as text: `conv(x ≠ 0)`.
    pub conclusion: String,
    /// The first-order formula that a judgement stands for, with its terms put in.
    pub formula: Option<String>,
    /// What would supply it; only where its own premises are not all proved.
    pub advice: Option<String>,
    /// The worst of its premises, and of those below it.
    pub standing: Standing,
    /// Its own obligations, as indices into the list given to [`Plan::derive`].
    pub premises: Vec<usize>,
    /// The lemma that discharges it; `M0.p` for one of an abstraction.
    pub lemma: Option<Name>,
    /// The index of the `invariant` clause that it proves, or shows to be well defined.
    pub helper: Option<usize>,
    pub children: Vec<Node>,
}

impl Node {
    /// A claim that discharges this node as a lemma, when stated under the same `∀` and `fair`.
    pub fn as_claim(&self) -> Option<Claim> {
        match &self.statement {
            Statement::Claim(Claim::Judgement(judgement)) => stated(judgement),
            Statement::Claim(claim) => Some(claim.clone()),
            Statement::EachStep(p) => Some(Claim::Temporal(always(p.clone()))),
            Statement::Implication(p, q) => {
                Some(Claim::Temporal(always(Term::implies(p.clone(), q.clone()))))
            }
            _ => None,
        }
    }

    /// That of var_c, var_d or var_f.
    pub fn variant(&self) -> Option<&Variant> {
        use Statement::{VarC, VarD, VarF};
        let (VarC(variant, _) | VarD(variant, _) | VarF(variant, _)) = &self.statement else {
            return None;
        };
        Some(variant)
    }

    /// Whether its variant is the `0` that stands in where none is given.
    pub fn lacks_variant(&self) -> bool {
        self.variant() == Some(&Variant::new(&[]))
    }

    /// Calls `visit` on this node and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.children.iter().for_each(|child| child.walk(visit));
    }
}

/// A judgement as a user can state it. One that names events or steps becomes a temporal formula.
fn stated(judgement: &Judgement) -> Option<Claim> {
    let claim = Claim::Judgement(judgement.clone());
    if !claim.states().iter().any(|term| term.is_modal() || term.has_primes()) {
        return Some(claim);
    }
    let given = |p: &Term, q: Term| always(Term::implies(p.clone(), q));
    Some(Claim::Temporal(match judgement {
        Judgement::LeadsTo(p, q) => given(p, Term::modal(Modal::Next, [q.clone()])),
        Judgement::DeadlockFree(p) => given(p, Term::modal(Modal::Deadlock, []).negated()),
        Judgement::Convergent(p) => Temporal::of(&p.negated()).eventually().always(),
        Judgement::Divergent(_) => return None,
    }))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    root: Node,
    rule: Option<Rule>,
    /// `None` unless the tree has no gap and each of its premises is proved.
    checked: Option<eventb_kernel::Derivation>,
    wanted: Vec<usize>,
    needed: Vec<usize>,
}

impl Derivation {
    /// The claim. Its last children are the lemmas, WD and helper invariants that all else assumes.
    pub fn root(&self) -> &Node {
        &self.root
    }

    /// Whether every premise is proved. The property still rests on [`Derivation::lemmas`], and on
    /// what those proofs assumed of the model.
    pub fn is_complete(&self) -> bool {
        self.checked.is_some()
    }

    /// The tree as the kernel accepted it, if it is complete.
    pub fn checked(&self) -> Option<&eventb_kernel::Derivation> {
        self.checked.as_ref()
    }

    /// The rule that `by` names, or else the one for the innermost temporal goal.
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// The pending premises that are worth proving now. Prove them and derive again, until none is.
    pub fn wanted(&self) -> Vec<usize> {
        self.wanted.clone()
    }

    /// Those of [`Derivation::wanted`] that may still complete a derivation.
    pub fn needed(&self) -> Vec<usize> {
        self.needed.clone()
    }

    /// The premises of this tree alone, each once.
    pub fn premises(&self) -> Vec<usize> {
        let mut all = Vec::new();
        self.root.walk(&mut |node| all.extend(&node.premises));
        distinct(all)
    }

    pub fn lemmas(&self) -> Vec<Name> {
        let mut all = Vec::new();
        self.root.walk(&mut |node| all.extend(node.lemma.clone()));
        distinct(all)
    }
}

fn distinct<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
    items
}

impl Plan {
    /// The first derivation whose premises are all proved, or else the most natural one.
    ///
    /// `premises` must hold all that this plan gives for the machine, its initialisation and
    /// each of its events.
    pub fn derive(
        &self,
        premises: &[&Premise],
        standing: impl Fn(usize) -> Standing,
    ) -> Derivation {
        let mut by_schema = vec![Vec::new(); self.schemas.len()];
        for (index, premise) in premises.iter().enumerate() {
            if let Some(own) = by_schema.get_mut(premise.schema) {
                own.push(index);
            }
        }
        let verdicts = Verdicts::new(by_schema, (0..premises.len()).map(standing).collect());
        let mut root = verdicts.node(&self.claim);
        let rule = self.by.filter(|&rule| self.claim.can_use(rule)).or_else(|| innermost(&root));
        root.children.extend(self.support.iter().map(|goal| verdicts.node(goal)));
        root.standing = root.children.iter().fold(root.standing, |worst, c| worst.max(c.standing));

        let (mut wanted, mut needed) = (Vec::new(), Vec::new());
        root.walk(&mut |node| wanted.extend(&node.premises));
        if self.support.iter().all(|goal| verdicts.of_goal(goal) != Standing::Unproved) {
            self.support
                .iter()
                .chain([&self.claim])
                .for_each(|goal| verdicts.next(goal, &mut needed));
        }
        wanted.extend(&needed);
        wanted.retain(|&index| verdicts.premises[index] == Standing::Pending);
        let is_possible = verdicts.of_goal(&self.claim) != Standing::Unproved;
        needed.retain(|&index| is_possible && verdicts.premises[index] == Standing::Pending);
        let mut checked = None;
        if root.standing == Standing::Proved {
            let choices: Vec<Choice> = self.roots().map(|goal| verdicts.choice(goal)).collect();
            checked = self.check(&choices, premises).filter(|tree| {
                tree.premises().iter().all(|&index| verdicts.premises[index] == Standing::Proved)
            });
        }
        Derivation { root, rule, checked, wanted: distinct(wanted), needed: distinct(needed) }
    }

    /// Whether any derivation is complete. `proves` is asked only about premises that matter.
    pub fn is_derived(&self, premises: &[&Premise], proves: impl Fn(usize) -> bool) -> bool {
        let mut standings = vec![Standing::Pending; premises.len()];
        loop {
            let derivation = self.derive(premises, |index| standings[index]);
            if derivation.is_complete() || derivation.needed.is_empty() {
                return derivation.is_complete();
            }
            for index in derivation.needed {
                if !proves(index) {
                    standings[index] = Standing::Unproved;
                    break;
                }
                standings[index] = Standing::Proved;
            }
        }
    }
}

fn innermost(node: &Node) -> Option<Rule> {
    let rule = node.rule?;
    let inner = node.children.first().filter(|_| rule.is_reduction());
    inner.and_then(innermost).or(Some(rule))
}

struct Verdicts {
    by_schema: Vec<Vec<usize>>,
    premises: Vec<Standing>,
    schemas: Vec<Standing>,
}

fn worst(standings: impl Iterator<Item = Standing>) -> Standing {
    standings.max().unwrap_or(Standing::Proved)
}

impl Verdicts {
    fn new(by_schema: Vec<Vec<usize>>, premises: Vec<Standing>) -> Verdicts {
        let schemas = by_schema.iter().map(|own| worst(own.iter().map(|&i| premises[i]))).collect();
        Verdicts { by_schema, premises, schemas }
    }

    fn of_goal(&self, goal: &Goal) -> Standing {
        goal.ways.iter().map(|way| self.of_way(way)).min().unwrap_or(Standing::Unproved)
    }

    fn of_way(&self, way: &Way) -> Standing {
        self.of_schemas(way).max(worst(way.subgoals.iter().map(|goal| self.of_goal(goal))))
    }

    fn of_schemas(&self, way: &Way) -> Standing {
        worst(way.schemas.iter().map(|&schema| self.schemas[schema]))
    }

    fn own_premises(&self, way: &Way) -> Vec<usize> {
        way.schemas.iter().flat_map(|&schema| &self.by_schema[schema]).copied().collect()
    }

    /// Collects the premises of the first way that may yet succeed.
    fn next(&self, goal: &Goal, wanted: &mut Vec<usize>) {
        if self.of_goal(goal) == Standing::Pending
            && let Some(way) = goal.ways.iter().find(|way| self.of_way(way) == Standing::Pending)
        {
            wanted.extend(self.own_premises(way));
            way.subgoals.iter().for_each(|goal| self.next(goal, wanted));
        }
    }

    /// The index of the first way that is proved, or else of the most natural.
    fn best(&self, goal: &Goal) -> usize {
        goal.ways.iter().position(|way| self.of_way(way) == Standing::Proved).unwrap_or(0)
    }

    fn choice(&self, goal: &Goal) -> Choice {
        let inference = self.best(goal);
        let subgoals = goal.ways.get(inference).into_iter().flat_map(|way| &way.subgoals);
        Choice { inference, subgoals: subgoals.map(|goal| self.choice(goal)).collect() }
    }

    fn node(&self, goal: &Goal) -> Node {
        let way = goal.ways.get(self.best(goal));
        let own = way.map_or(Standing::Unproved, |way| self.of_schemas(way));
        let children: Vec<Node> =
            way.iter().flat_map(|way| &way.subgoals).map(|goal| self.node(goal)).collect();
        Node {
            rule: way.and_then(|way| way.rule),
            statement: goal.statement.clone(),
            conclusion: goal.statement.to_string(),
            formula: goal.statement.formula(),
            advice: (own != Standing::Proved).then(|| goal.statement.advice()).flatten(),
            standing: own.max(worst(children.iter().map(|child| child.standing))),
            premises: way.map(|way| self.own_premises(way)).unwrap_or_default(),
            lemma: way.and_then(Way::cited),
            helper: goal.helper,
            children,
        }
    }
}
