//! Turning a unit into an object file and back, which takes its format's encoder and decoder.

use crate::binary::Reader;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{ObjectFile, Unit};
use crate::settings::Settings;
use crate::source::SourceMap;

pub(crate) fn write_object(unit: &Unit, sources: &SourceMap) -> Result<Vec<u8>> {
    let backend = Target::of(&unit.settings).backend();
    let module = backend.encode(&*unit.module)?;
    ObjectFile::new(unit, module, sources).write()
}

/// The unit's spans belong to the map that comes with it.
pub(crate) fn read_object(file: &[u8]) -> Result<(Unit, SourceMap)> {
    let object = ObjectFile::read(file)?;
    let Some(target) = Target::from_name(&object.target) else {
        let message = format!(
            "this object is for `{}`, which this bcasm lacks",
            object.target
        );
        return Err(RawDiagnostic::new(Code::Target, message));
    };
    let settings = Settings {
        word_size: object.word_size(),
        ..Settings::new(target.info())
    };

    let mut reader = Reader::new(&object.module, None);
    let decoded = target.backend().decode(&mut reader, &settings);
    let module = decoded.map_err(|error| {
        let message = format!("this object is damaged: {}", error.message());
        RawDiagnostic::new(Code::Malformed, message)
    })?;

    let unit = Unit {
        module,
        settings,
        symbols: object.symbols.into_owned(),
        debug: object.debug.into_owned(),
        is_binary: false,
    };
    Ok((unit, object.sources))
}
