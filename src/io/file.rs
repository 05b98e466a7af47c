//! Writes a file so that it appears whole or not at all.

use crate::Result;
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// Lets `write` fill a temporary file, which then replaces `path`. If anything fails or the process dies,
/// an existing file stays as it was.
///
/// ```no_run
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let topology = ifcxml::topology::Topology::from_model(&model);
/// ifcxml::save_with("house.obj", |out| topology.write_obj(&model, out))?;
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn save_with<T>(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        let result = write(&mut out)?;
        out.flush()?;
        Ok(result)
    };
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced.
        return fill(&File::create(path)?);
    }
    let path = followed(path.as_ref());
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = existing.map(|metadata| metadata.permissions());
    let finish =
        |file: &File| permissions.clone().map_or(Ok(()), |permissions| file.set_permissions(permissions));
    let mut names = tempfile::Builder::new();
    names.prefix(".ifcxml-");

    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        let result = fill(&file)?;
        finish(&file)?;
        names.make_in(folder, |name| nameless::link(&file, name))?.persist(&path).map_err(io::Error::from)?;
        return Ok(result);
    }
    let temporary = names.make_in(folder, |name| File::create_new(name))?;
    let result = fill(temporary.as_file())?;
    finish(temporary.as_file())?;
    temporary.persist(&path).map_err(io::Error::from)?;
    Ok(result)
}

/// Where a symbolic link leads, so that saving replaces the file and not the link.
fn followed(path: &Path) -> PathBuf {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(40).last().unwrap_or_default()
}

/// A file without a name leaves nothing behind even when the process is killed.
#[cfg(target_os = "linux")]
mod nameless {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?;
        Path::new("/proc/self/fd").is_dir().then(|| file.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            format!("/proc/self/fd/{}", file.as_raw_fd()),
            CWD,
            name,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}
