//! Labels and sets of nodes and elements.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};

use super::size_limit::SizeLimit;
use crate::fe::deck::syntax::{Card, Location, MAX_LABEL, Row, canonical, excerpt, suggestion};
use crate::files::text;

const MAX_RANGE: u32 = 10_000_000;

/// The nodes or the elements of a deck. A prefix is `INSTANCE.`, or empty at the top level.
#[derive(Default)]
pub struct Catalog {
    noun: &'static str,
    /// The index of each label, by prefix.
    labels: HashMap<String, HashMap<u32, usize>>,
    /// Members as listed, repeats included, by prefixed name.
    sets: HashMap<String, Vec<usize>>,
    /// The sets whose order counts in an equation.
    unsorted: HashSet<String>,
    count: usize,
}

impl Catalog {
    pub fn new(noun: &'static str) -> Self {
        Self {
            noun,
            labels: [Default::default()].into(),
            ..Self::default()
        }
    }

    /// Whether the instance is new.
    pub fn open_instance(&mut self, prefix: &str) -> bool {
        self.labels
            .insert(prefix.to_owned(), HashMap::new())
            .is_none()
    }

    pub fn find(&self, prefix: &str, label: u32) -> Option<usize> {
        self.labels.get(prefix)?.get(&label).copied()
    }

    /// Gives a new label the next index.
    pub fn add(&mut self, prefix: &str, label: u32) -> usize {
        self.labels
            .entry(prefix.to_owned())
            .or_default()
            .insert(label, self.count);
        self.count += 1;
        self.count - 1
    }

    pub fn extend_set(&mut self, prefix: &str, name: &str, members: Vec<usize>) {
        self.sets
            .entry(format!("{prefix}{name}"))
            .or_default()
            .extend(members);
    }

    pub fn is_unsorted(&self, prefix: &str, name: &str) -> bool {
        self.unsorted
            .contains(&format!("{prefix}{}", canonical(name)))
    }

    pub fn index(&self, prefix: &str, label: u32, at: &Location) -> Result<usize> {
        self.find(prefix, label).with_context(|| {
            format!(
                "{at}: {} {}{label} is not defined",
                self.noun,
                excerpt(prefix)
            )
        })
    }

    /// What a label, a set name or `INSTANCE.label` stands for.
    fn resolve(
        &self,
        prefix: &str,
        name: &str,
        at: &Location,
        size_limit: &SizeLimit,
    ) -> Result<Vec<usize>> {
        let name = canonical(name);
        let by_label = |prefix: &str, label: &str| {
            let label = Row {
                at,
                fields: vec![label],
            }
            .label(0, &format!("{} number", self.noun))?;
            Ok(vec![self.index(prefix, label, at)?])
        };
        if text::number(&name).is_some() && !name.contains(['D', 'E']) {
            return by_label(prefix, &name);
        }
        if let Some((instance, label)) = name.rfind('.').map(|dot| name.split_at(dot + 1))
            && self.labels.contains_key(instance)
            && label.parse::<u64>().is_ok()
        {
            return by_label(instance, label);
        }
        self.set(prefix, &name, at, size_limit)
    }

    /// Field `index` of a data line, resolved.
    pub fn members(
        &self,
        prefix: &str,
        row: &Row,
        index: usize,
        size_limit: &SizeLimit,
    ) -> Result<Vec<usize>> {
        let name = row.field(index, &format!("the {} or set", self.noun))?;
        // Blanks in a name are dropped, which must not join two numbers into one.
        if name.contains([' ', '\t', ';'])
            && name
                .split([' ', '\t', ';'])
                .all(|part| part.is_empty() || text::number(part).is_some())
        {
            bail!(
                "{}: \"{}\" is not one {} number; separate fields with commas",
                row.at,
                excerpt(name),
                self.noun
            );
        }
        self.resolve(prefix, name, row.at, size_limit)
    }

    pub fn set(
        &self,
        prefix: &str,
        name: &str,
        at: &Location,
        size_limit: &SizeLimit,
    ) -> Result<Vec<usize>> {
        let name = format!("{prefix}{name}");
        let Some(members) = self.sets.get(&name) else {
            let hint = suggestion(&name, self.sets.keys().map(String::as_str));
            bail!(
                "{at}: {} set {} is not defined{hint}",
                self.noun,
                excerpt(&name)
            );
        };
        size_limit.count_entries(members.len(), at)?;
        Ok(members.clone())
    }

    /// The labels to show, by index. An instance whose own are taken gets a round offset.
    ///
    /// An instance whose members all belong to tools gives way to the others, without a warning.
    pub fn unique_labels(
        &self,
        of_tool: impl Fn(usize) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let mut scopes: Vec<_> = self.labels.iter().collect();
        let only_tools =
            |labels: &HashMap<u32, usize>| labels.values().all(|&index| of_tool(index));
        scopes
            .sort_by_cached_key(|(_, labels)| (only_tools(labels), labels.values().min().copied()));
        let mut shown = vec![0; self.count];
        let mut taken = HashSet::new();
        let mut largest = 0u64;
        for (prefix, labels) in scopes {
            let own_largest = u64::from(labels.keys().copied().max().unwrap_or(1));
            let mut offset = 0;
            if labels
                .keys()
                .any(|&label| taken.contains(&u64::from(label)))
            {
                offset = largest.next_multiple_of(10u64.pow((own_largest.ilog10() + 1).max(3)));
                let owner = prefix
                    .strip_suffix('.')
                    .map_or("the assembly".into(), |name| {
                        format!("instance {}", excerpt(name))
                    });
                ensure!(
                    offset + own_largest <= u64::from(MAX_LABEL),
                    "the {} numbers of {owner} cannot be kept apart from the others below {MAX_LABEL}; renumber the parts",
                    self.noun
                );
                warnings.extend((!only_tools(labels)).then(|| {
                    format!(
                        "results add {offset} to the {} numbers of {owner}, to keep them apart",
                        self.noun
                    )
                }));
            }
            largest = largest.max(offset + own_largest);
            for (&label, &index) in labels {
                taken.insert(u64::from(label) + offset);
                shown[index] = label + offset as u32;
            }
        }
        Ok(shown)
    }

    pub fn read_set(
        &mut self,
        card: &Card,
        parameter: &str,
        prefix: &str,
        size_limit: &SizeLimit,
    ) -> Result<()> {
        let name = card.required(parameter)?;
        let source = card
            .value("INSTANCE")
            .map_or(prefix.to_owned(), |instance| instance + ".");
        ensure!(
            self.labels.contains_key(&source),
            "{}: instance {} is not defined",
            card.at,
            excerpt(source.trim_end_matches('.'))
        );
        let mut members = Vec::new();
        for row in card.rows() {
            if card.flag("GENERATE")? {
                members.extend(self.generate(&row, &source, size_limit)?);
                continue;
            }
            for index in (0..row.fields.len()).filter(|&index| row.get(index).is_some()) {
                // A set that names itself gains nothing.
                if source != prefix
                    || canonical(row.fields[index]) != name
                    || text::number(&name).is_some()
                {
                    members.extend(self.members(&source, &row, index, size_limit)?);
                }
            }
        }
        if card.flag("UNSORTED")? {
            self.unsorted.insert(format!("{prefix}{name}"));
        }
        self.extend_set(prefix, &name, members);
        Ok(())
    }

    /// Labels of the range that are not defined are passed over, as in the hosts.
    fn generate(&self, row: &Row, prefix: &str, size_limit: &SizeLimit) -> Result<Vec<usize>> {
        row.check_fields(&["first", "last", "increment"])?;
        let (first, last) = (
            row.label(0, "the GENERATE start")?,
            row.label(1, "the GENERATE end")?,
        );
        let stride = row
            .get(2)
            .map_or(Ok(1), |_| row.label(2, "the GENERATE increment"))?;
        ensure!(
            first <= last,
            "{}: the GENERATE range runs backwards, from {first} to {last}",
            row.at
        );
        let count = (last - first) / stride + 1;
        ensure!(
            count <= MAX_RANGE,
            "{}: the GENERATE range has {count} numbers; the limit is {MAX_RANGE}",
            row.at
        );
        size_limit.count_entries(count as usize, row.at)?;
        let labels = &self.labels[prefix];
        let members: Vec<_> = (first..=last)
            .step_by(stride as usize)
            .filter_map(|label| labels.get(&label).copied())
            .collect();
        ensure!(
            !members.is_empty(),
            "{}: the GENERATE range {first} to {last} holds no {} that is defined",
            row.at,
            self.noun
        );
        Ok(members)
    }
}

/// The members in the order in which they first appear.
pub fn distinct<T: Copy + Eq + std::hash::Hash>(mut members: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    members.retain(|&member| seen.insert(member));
    members
}
