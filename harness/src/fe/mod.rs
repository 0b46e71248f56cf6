//! The finite element analysis: a deck becomes a model of elements, which the solver turns into results.

pub mod contact;
pub mod deck;
pub mod element;
pub mod model;
pub mod results;
pub mod solver;
