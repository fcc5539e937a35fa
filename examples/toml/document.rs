//! TOML's tables, and its rules on which may be defined or added to when.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use serde_json::json;

/// A dotted key is a loop to the parser, so its depth limit does not see these levels.
const MAX_KEY_PARTS: usize = 32;

pub struct Key {
    parents: Vec<String>,
    name: String,
}

pub enum Value {
    /// With toml-test's name for its type.
    Scalar(&'static str, String),
    Array(Vec<Value>),
    Table(Table),
    /// `[[name]]`.
    Tables(Vec<Table>),
}

#[derive(Default)]
pub struct Table {
    origin: Origin,
    entries: BTreeMap<String, Value>,
}

/// What made a table, which says what may still add to it.
#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    /// It is only on the way to a header's table, and may get a header itself.
    Implied,
    #[default]
    Header,
    DottedKey,
    Inline,
}

#[derive(Default)]
pub struct Document {
    pub root: Table,
    /// The key of the last header.
    section: Vec<String>,
}

impl Key {
    pub fn new(mut parents: Vec<String>) -> Result<Self, String> {
        if parents.len() > MAX_KEY_PARTS {
            return Err(format!("a key may have at most {MAX_KEY_PARTS} parts"));
        }
        Ok(Self { name: parents.pop().unwrap_or_default(), parents })
    }
}

fn defined_twice(name: &str) -> String {
    format!("`{name}` is already defined")
}

impl Document {
    pub fn assign(&mut self, key: Key, value: Value) -> Result<(), String> {
        self.root.descend(&self.section, Origin::Implied)?.insert(key, value)
    }

    pub fn open_table(&mut self, key: Key) -> Result<(), String> {
        match self.enter(&key)?.or_insert(Value::Table(Table::new(Origin::Implied))) {
            Value::Table(table) if table.origin == Origin::Implied => table.origin = Origin::Header,
            _ => return Err(defined_twice(&key.name)),
        }
        Ok(())
    }

    pub fn append_table(&mut self, key: Key) -> Result<(), String> {
        match self.enter(&key)?.or_insert(Value::Tables(Vec::new())) {
            Value::Tables(tables) => tables.push(Table::new(Origin::Header)),
            _ => return Err(defined_twice(&key.name)),
        }
        Ok(())
    }

    fn enter(&mut self, header: &Key) -> Result<Entry<'_, String, Value>, String> {
        self.section = [&header.parents[..], std::slice::from_ref(&header.name)].concat();
        Ok(self.root.descend(&header.parents, Origin::Implied)?.entries.entry(header.name.clone()))
    }
}

impl Table {
    fn new(origin: Origin) -> Self {
        Self { origin, entries: BTreeMap::new() }
    }

    pub fn inline(pairs: Vec<(Key, Value)>) -> Result<Value, String> {
        let mut table = Self::new(Origin::Inline);
        pairs.into_iter().try_for_each(|(key, value)| table.insert(key, value))?;
        Ok(Value::Table(table))
    }

    fn insert(&mut self, key: Key, value: Value) -> Result<(), String> {
        match self.descend(&key.parents, Origin::DottedKey)?.entries.entry(key.name) {
            Entry::Vacant(entry) => drop(entry.insert(value)),
            Entry::Occupied(entry) => return Err(defined_twice(entry.key())),
        }
        Ok(())
    }

    /// Follows a path, making the tables that are missing. A dotted key may pass
    /// through fewer kinds of table than a header.
    fn descend(&mut self, path: &[String], origin: Origin) -> Result<&mut Self, String> {
        let is_header = origin == Origin::Implied;
        path.iter().try_fold(self, |table, name| {
            match table.entries.entry(name.clone()).or_insert(Value::Table(Self::new(origin))) {
                Value::Table(inner)
                    if inner.origin != Origin::Inline
                        && (is_header || inner.origin != Origin::Header) =>
                {
                    inner.origin = if is_header { inner.origin } else { origin };
                    Ok(inner)
                }
                Value::Tables(tables) if is_header => {
                    tables.last_mut().ok_or_else(|| defined_twice(name))
                }
                _ => Err(format!("`{name}` is already defined, and cannot be added to here")),
            }
        })
    }

    pub fn to_json(&self) -> serde_json::Value {
        self.entries.iter().map(|(name, value)| (name.clone(), value.to_json())).collect()
    }
}

impl Value {
    fn to_json(&self) -> serde_json::Value {
        match self {
            Self::Scalar(tag, text) => json!({ "type": tag, "value": text }),
            Self::Array(items) => items.iter().map(Self::to_json).collect(),
            Self::Table(table) => table.to_json(),
            Self::Tables(tables) => tables.iter().map(Table::to_json).collect(),
        }
    }
}
