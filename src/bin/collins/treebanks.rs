//! The arguments that name a treebank.

use std::path::PathBuf;

use collins::HeadRules;
use collins::internal::io::encoding_named;
use collins::internal::treebank::{ReadOptions, Treebank};

#[derive(clap::Args)]
pub struct TreebankArgs {
    /// Files of bracketed trees, .gz files, folders, or - for standard input
    #[arg(required = true, value_name = "TREEBANK")]
    pub paths: Vec<PathBuf>,
    /// The annotation scheme: penn, keyaki, historical, left, right, or a head-rules file
    #[arg(long, value_name = "NAME|FILE", default_value = "penn")]
    head_rules: String,
    /// The files' encoding, such as shift_jis, where it cannot be detected
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Stop at the first malformed tree, instead of skipping it
    #[arg(long)]
    strict: bool,
}

impl TreebankArgs {
    pub fn read(&self) -> anyhow::Result<(HeadRules, Treebank)> {
        let rules = HeadRules::load(&self.head_rules)?;
        let encoding = self.encoding.as_deref().map(encoding_named).transpose()?;
        let options = ReadOptions {
            rules: &rules,
            encoding,
            strict: self.strict,
        };
        let treebank = Treebank::read(&self.paths, &options, &mut |warning| {
            crate::note(format_args!("warning: {warning}"))
        })?;
        Ok((rules, treebank))
    }
}
