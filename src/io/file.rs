//! Writes a file so that it appears whole or not at all.

use crate::Result;
use std::{
    fs::{self, File, Metadata},
    io::{self, BufWriter, Write},
    path::{Component, Path, PathBuf, Prefix},
};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Lets `write` fill a temporary file, which then replaces `path`. If anything fails or the process dies,
/// an existing file stays as it was.
///
/// An existing file must be writable, and keeps its mode and, where the system allows, its owner. A device, a
/// pipe or an open descriptor such as `/dev/stdout` is written to directly.
///
/// ```no_run
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let topology = ifcxml::topology::Topology::from_model(&model);
/// ifcxml::save_with("house.obj", |out| topology.write_obj(&model, out))?;
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn save_with<T>(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let path = path.as_ref();
    #[cfg(unix)]
    if let Some(descriptor) = links(path).find_map(|link| super::descriptor::open(&link)) {
        return fill(&descriptor?, write);
    }

    // Renaming asks only for the folder's permission, so this asks for the file's own.
    let old = match File::options().write(true).open(path) {
        Ok(device) if is_windows_device(path) => return fill(&device, write),
        Ok(file) if file.metadata()?.is_file() => Some(file.metadata()?),
        Ok(device) => return fill(&device, write),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };

    let target = links(path).last().unwrap_or_default();
    let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let result = replace(&target, folder, |file| {
        old.iter().try_for_each(|old| inherit(file, old))?;
        let result = fill(file, write)?;
        if_supported(file.sync_all())?;
        Ok(result)
    })?;

    // This makes the rename last. Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(result)
}

fn fill<T>(file: &File, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut out = BufWriter::new(file);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}

fn replace<T>(target: &Path, folder: &Path, write: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    let mut names = tempfile::Builder::new();
    names.prefix(".ifcxml-");

    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        let result = write(&file)?;
        let temporary = names.make_in(folder, |name| nameless::link(&file, name))?;
        temporary.persist(target).map_err(io::Error::from)?;
        return Ok(result);
    }

    let temporary = names.make_in(folder, |name| File::create_new(name))?;
    let result = write(temporary.as_file())?;
    temporary.persist(target).map_err(io::Error::from)?;
    Ok(result)
}

fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but any member of a group may keep it in that group.
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    if_supported(file.set_permissions(old.permissions()))
}

/// Some file systems, such as an SMB share seen from macOS, can neither sync a file nor give it a mode. The file is
/// written all the same.
fn if_supported(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if is_unsupported(&error) => Ok(()),
        outcome => outcome,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        let refusals = [Errno::NOTSUP, Errno::NOTTY, Errno::INVAL];
        if Errno::from_io_error(error).is_some_and(|number| refusals.contains(&number)) {
            return true;
        }
    }
    error.kind() == io::ErrorKind::Unsupported
}

/// Windows has no metadata for `NUL`, `CON` and named pipes, but it spells their full paths as `\\.\NUL`.
fn is_windows_device(path: &Path) -> bool {
    let Ok(full_path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = full_path.components().next() else { return false };
    // `\\.\C:\model.ifc` is a file on a drive.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// The path, and then each path that a symbolic link leads to: saving replaces the file and not the link.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS + 1)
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use rustix::io::Errno;

    #[test]
    fn a_file_system_that_cannot_sync_is_no_error_but_a_full_one_is() {
        for lacking in [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::NOTTY, Errno::INVAL] {
            assert!(if_supported(Err(lacking.into())).is_ok(), "{lacking}");
        }
        for failing in [Errno::NOSPC, Errno::IO, Errno::DQUOT] {
            assert!(if_supported(Err(failing.into())).is_err(), "{failing}");
        }
    }
}
