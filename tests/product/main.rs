//! The product as its users meet it: the built command, on books in scratch folders.

mod calendars;
mod cas412;
mod checklist;
mod closed;
mod commands;
mod dimensions;
mod disguise;
mod exports;
mod guards;
mod imputed;
mod init;
mod input;
mod items;
mod leave;
mod life;
mod manual;
mod output;
mod payroll;
mod pers;
mod published;
mod register;
mod rules;
mod slips;
mod support;
mod year_end;
