mod file;
mod matching;
mod text;
