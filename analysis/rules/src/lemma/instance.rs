//! What a lemma says once its parameters are chosen.

use eventb_logic::Judgement::{Convergent, Divergent, LeadsTo};
use eventb_logic::{
    Claim, EventGroup, Fairness, Shape, Substitution, Temporal, Term, Trigger, Var, fresh_name,
    well_definedness,
};

use super::{Lemma, is_evident};
use crate::planner::Planner;
use crate::progress::waiting;

/// The most choices of one lemma's parameters that are tried.
const MAX_CHOICES: usize = 4;

/// What a lemma says of the traces that the claim speaks of, for one choice of its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Instance<'a> {
    pub(crate) lemma: &'a Lemma,
    pub(crate) claim: Claim,
    /// What that choice must meet, beyond the claim's own constraint.
    pub(crate) condition: Term,
    /// The lemma's assumptions for that choice. For an abstraction's lemma they remain to be proved.
    pub(crate) fair: Vec<Fairness>,
}

/// The fairness that `lemma` assumes, with values for its parameters. The names of each family are
/// unlike those in the values, and those for which `is_taken` holds.
pub(super) fn assumed(
    lemma: &Lemma,
    values: &[Term],
    is_taken: &dyn Fn(&str) -> bool,
) -> Vec<Fairness> {
    let names = lemma.property.parameters.iter().map(|parameter| parameter.name.clone());
    let of_parameters: Substitution = names.zip(values.iter().cloned()).collect();
    let choose = |fair: &Fairness| {
        let (mut choice, mut family) = (of_parameters.clone(), Vec::<Var>::new());
        for var in &fair.group.family {
            let name = fresh_name(&var.name, |name| {
                is_taken(name)
                    || values.iter().any(|value| value.mentions(name))
                    || family.iter().any(|own| own.name == name)
            });
            let renamed = Var::new(name, var.ty.clone());
            choice.insert(var.name.clone(), renamed.term());
            family.push(renamed);
        }
        let members = fair.group.map_terms(|term| choice.apply(term)).members;
        Fairness { strength: fair.strength, group: EventGroup { family, members } }
    };
    lemma.property.fair.iter().map(choose).collect()
}

impl<'a> Planner<'a> {
    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.frame.declares(name) || self.rigid.iter().any(|own| own.name == name)
    }

    /// All that `lemma` says under no more fairness than the claim has, or why it says nothing.
    pub(crate) fn instances(&self, lemma: &'a Lemma) -> Result<Vec<Instance<'a>>, String> {
        let (mut found, mut refusal) = (Vec::new(), None);
        let targets = self.property.claim.as_terms();
        let choices = self.choices(lemma, &targets, &self.property.parameters);
        for values in &choices {
            match self.instance(lemma, values) {
                Ok(instance) => found.extend(self.consequences(&instance)),
                Err(reason) => refusal = Some(reason),
            }
        }
        let names = self.parameters_apart(lemma);
        if let Some(chosen) = choices.first().filter(|_| names.len() > 1) {
            for (index, name) in names.iter().enumerate() {
                let mut values = chosen.clone();
                values[index] = name.term();
                found.extend(self.for_some_value(lemma, &names[index..=index], &values));
            }
        }
        found.extend(self.for_some_value(
            lemma,
            &names,
            &Vec::from_iter(names.iter().map(Var::term)),
        ));
        match refusal {
            Some(reason) if found.is_empty() => Err(reason),
            _ => Ok(found),
        }
    }

    /// Lays out a goal that has the arbitrary values `names`, with the lemmas for those values.
    pub(crate) fn with_instances<T>(
        &mut self,
        names: &[Var],
        goal: &Temporal,
        lay_out: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.lemmas.clone();
        let candidates = [names, &self.property.parameters].concat();
        let is_new = |value: &Term| names.iter().any(|var| value.mentions(&var.name));
        let mut own = Vec::new();
        for lemma in self.cited {
            let choices = self.choices(lemma, &[goal.to_term()], &candidates);
            for values in choices.into_iter().filter(|values| values.iter().any(is_new)) {
                // Not every value meets the lemma's constraint, so that joins its trigger.
                if let Ok(instance) = self.instance(lemma, &values)
                    && let Claim::Temporal(formula) = &instance.claim
                {
                    let whole = Term::implies(instance.condition.clone(), formula.to_term());
                    let claim = Claim::Temporal(Temporal::of(&whole).normal_form(&self.changing));
                    let instance = Instance { claim, condition: Term::top(), ..instance };
                    own.extend(self.consequences(&instance));
                }
            }
        }
        self.lemmas.splice(0..0, own);
        let order = |own: &Instance| self.cited.iter().position(|it| std::ptr::eq(it, own.lemma));
        let mut sorted = std::mem::take(&mut self.lemmas);
        sorted.sort_by_key(order);
        self.lemmas = sorted;
        let result = lay_out(self);
        self.lemmas = outer;
        result
    }

    pub(super) fn instance(
        &self,
        lemma: &'a Lemma,
        values: &[Term],
    ) -> Result<Instance<'a>, String> {
        let property = &lemma.property;
        let names = property.parameters.iter().map(|parameter| parameter.name.clone());
        let choice: Substitution = names.zip(values.iter().cloned()).collect();
        let fair = assumed(lemma, values, &|name| self.is_taken(name));
        let mut claim = property.claim.map_terms(&|term| choice.apply(term));
        match &lemma.abstraction {
            Some(abstraction) => claim = abstraction.carried(&claim, &self.changing)?,
            None if fair.iter().all(|asked| self.grants(asked)) => {}
            None => return Err("it assumes fairness that this claim does not".into()),
        }
        let constraint = choice.apply(&property.constraint);
        let unmet = (!is_evident(&self.property.constraint, &constraint)).then_some(constraint);
        let condition = Term::and(values.iter().map(well_definedness).chain(unmet));
        Ok(Instance { lemma, claim, condition, fair })
    }

    /// The lemma's parameters under names that nothing else in sight has.
    pub(super) fn parameters_apart(&self, lemma: &Lemma) -> Vec<Var> {
        let mut names: Vec<Var> = Vec::new();
        for var in &lemma.property.parameters {
            let name = fresh_name(&var.name, |name| {
                self.is_taken(name) || names.iter().any(|own| own.name == name)
            });
            names.push(Var::new(name, var.ty.clone()));
        }
        names
    }

    /// `□((∃p·C ∧ P) ⇒ ◇(∃p·C ∧ Q))` from `∀p·C ⇒ □(P ⇒ ◇Q)`, where the `names` stand for p among
    /// the `values` of the lemma's parameters.
    fn for_some_value(
        &self,
        lemma: &'a Lemma,
        names: &[Var],
        values: &[Term],
    ) -> Vec<Instance<'a>> {
        let Some(general) = self.instance(lemma, values).ok().filter(|_| !names.is_empty()) else {
            return Vec::new();
        };
        let close = |instance: Instance<'a>| {
            let Claim::Temporal(formula) = &instance.claim else { return None };
            let Shape::Response { trigger, hold: None, goal } = Shape::of(formula) else {
                return None;
            };
            let some = |p: Term| Term::exists(names, Term::and([general.condition.clone(), p]));
            let trigger = Trigger { condition: Some(some(trigger.condition())), ..trigger };
            let claim = Claim::Temporal(trigger.promises(Temporal::of(&some(goal)).eventually()));
            let of_every_value = |fair: &Fairness| {
                let named = names.iter().filter(|var| fair.formula().mentions(&var.name));
                let family = fair.group.family.iter().chain(named).cloned().collect();
                Fairness { group: EventGroup { family, ..fair.group.clone() }, ..*fair }
            };
            let fair = instance.fair.iter().map(of_every_value).collect();
            Some(Instance { lemma, claim, condition: Term::top(), fair })
        };
        self.consequences(&general).into_iter().filter_map(close).collect()
    }

    fn consequences(&self, instance: &Instance<'a>) -> Vec<Instance<'a>> {
        let mut claims = consequences(instance.claim.clone(), self.is_extended());
        if let Claim::Temporal(formula) = &instance.claim {
            let normal = Claim::Temporal(formula.normal_form(&self.changing));
            let mut more = consequences(normal, self.is_extended());
            more.retain(|claim| !claims.contains(claim));
            claims.extend(more);
        }
        claims.into_iter().map(|claim| Instance { claim, ..instance.clone() }).collect()
    }

    /// Values for the lemma's parameters. Any terms that name no variable are sound; likely ones are
    /// the `candidates`, and what the `targets` or the claim's fairness have where the lemma has a
    /// parameter.
    pub(super) fn choices(
        &self,
        lemma: &Lemma,
        targets: &[Term],
        candidates: &[Var],
    ) -> Vec<Vec<Term>> {
        let is_fixed =
            |var: &Var| candidates.contains(var) || self.frame.statics.constants.contains(var);
        let is_rigid = |term: &Term| !term.is_modal() && term.free_vars().iter().all(is_fixed);
        let atoms = |terms: &[Term], fair: &[Fairness]| -> Vec<Term> {
            let events = fair.iter().flat_map(|own| &own.group.members).map(|used| used.occurs());
            terms.iter().flat_map(atoms).chain(events).collect()
        };
        let patterns = atoms(&lemma.property.claim.as_terms(), &lemma.property.fair);
        let targets = atoms(targets, &self.property.fair);
        let mut all = vec![Vec::new()];
        for parameter in &lemma.property.parameters {
            let mut values =
                Vec::from_iter(candidates.contains(parameter).then(|| parameter.term()));
            for pattern in &patterns {
                targets.iter().for_each(|target| opposite(parameter, pattern, target, &mut values));
            }
            values.extend(candidates.iter().map(Var::term));
            let mut distinct: Vec<Term> = Vec::new();
            for value in values {
                if *value.ty() == parameter.ty && is_rigid(&value) && !distinct.contains(&value) {
                    distinct.push(value);
                }
            }
            let extend = |chosen: &Vec<Term>| -> Vec<Vec<Term>> {
                let with = |value| [&chosen[..], std::slice::from_ref(value)].concat();
                distinct.iter().map(with).collect()
            };
            all = all.iter().flat_map(extend).take(MAX_CHOICES).collect();
        }
        all
    }
}

/// The claim, its conjuncts, and the weaker forms and judgements that they amount to. With
/// `extended`, only what also holds of M̃.
fn consequences(claim: Claim, extended: bool) -> Vec<Claim> {
    let (mut formulas, mut judgements) = (Vec::new(), Vec::new());
    match &claim {
        // `ext` adds steps and infinite traces, of which these say nothing.
        Claim::Judgement(LeadsTo(..) | Divergent(_)) if extended => return Vec::new(),
        Claim::Judgement(_) => {}
        Claim::Temporal(formula) => match Shape::of(formula) {
            Shape::Conjunction(parts) => formulas.extend_from_slice(parts),
            Shape::Response { trigger, hold: Some(_), goal } => {
                formulas.push(trigger.promises(Temporal::of(&goal).eventually()));
            }
            Shape::Response { trigger, hold: None, goal } if trigger.recurs => {
                judgements.push(Convergent(waiting(&trigger.condition(), &goal)));
            }
            Shape::Persistence { trigger, goal } => {
                if trigger.condition.is_none() {
                    judgements.extend([Divergent(goal.clone()), Convergent(goal.negated())]);
                }
                formulas.push(trigger.promises(Temporal::of(&goal).eventually()));
            }
            _ => {}
        },
    }
    let more = formulas.into_iter().flat_map(|next| consequences(Claim::Temporal(next), extended));
    [claim].into_iter().chain(judgements.into_iter().map(Claim::Judgement)).chain(more).collect()
}

/// The parts of a formula that have no connective or temporal operator above a modal one.
fn atoms(formula: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    Temporal::of(formula).walk(&mut |part| {
        found.extend(part.operands().is_empty().then(|| part.to_term()));
    });
    found
}

/// Collects what `target` has in the places where `pattern` has `parameter`.
fn opposite(parameter: &Var, pattern: &Term, target: &Term, found: &mut Vec<Term>) {
    if pattern.as_var() == Some(parameter) {
        found.push(target.clone());
    } else if let (Some((op, patterns)), Some((other, targets))) = (pattern.as_op(), target.as_op())
        && op == other
    {
        patterns.iter().zip(targets).for_each(|(a, b)| opposite(parameter, a, b, found));
    }
}
