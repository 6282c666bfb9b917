//! A file in the making, beside the one that it will become.

use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{Builder, NamedTempFile};

/// The temporary files that exist now. They are made and moved only under this lock, so an interrupt finds them all.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every draft, for a process that is about to end. Any thread that goes on with one waits for ever.
pub(crate) fn discard_all() {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(unfinished);
}

/// A draft's entry among the unfinished.
struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

pub(super) struct Draft {
    /// Declared first, so that it is deleted before its entry is.
    file: NamedTempFile,
    entry: Entry,
    target: PathBuf,
    /// Whether the file that it replaces has a group that we may not give to it.
    pub loses_group: bool,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Draft> {
        let target = follow_links(path)?;
        let existing = fs::metadata(&target).ok();
        let mut builder = Builder::new();
        match &existing {
            Some(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(existing) if !existing.is_file() || existing.permissions().readonly() => {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            // The draft starts private, as the file that it replaces may be.
            Some(_) => {}
            // A new file gets what the umask leaves of this, like that of any other program.
            #[cfg(unix)]
            None => _ = builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)),
            #[cfg(not(unix))]
            None => {}
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));

        let mut unfinished = unfinished();
        let file = builder.prefix(".lotstream-").tempfile_in(folder)?;
        unfinished.push(file.path().to_owned());
        drop(unfinished);

        let mut draft = Draft { entry: Entry(file.path().to_owned()), file, target, loses_group: false };
        if let Some(existing) = &existing {
            draft.inherit_access(existing);
        }
        Ok(draft)
    }

    /// Takes over the owner, the group and the permission bits, as far as the user and the file system allow.
    #[cfg(unix)]
    fn inherit_access(&mut self, existing: &Metadata) {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

        let file = self.file.as_file();
        // Only root may give a file away, but anyone may give it a group of their own.
        let _ = fchown(file, Some(existing.uid()), Some(existing.gid()))
            .or_else(|_| fchown(file, None, Some(existing.gid())));
        self.loses_group = file.metadata().is_ok_and(|own| own.gid() != existing.gid());

        let mut mode = existing.mode() & 0o7777;
        if self.loses_group {
            // Our group must not get the rights of the old one, so it gets those of everyone else.
            let others = mode & 0o007;
            mode = (mode & 0o707) | (others << 3);
        }
        // This comes last, as a change of owner clears some bits. File systems such as FAT have none to set.
        let _ = file.set_permissions(fs::Permissions::from_mode(mode));
    }

    #[cfg(not(unix))]
    fn inherit_access(&mut self, _: &Metadata) {}

    pub fn writer(&mut self) -> &mut impl Write {
        &mut self.file
    }

    /// Puts it in place.
    pub fn commit(self, may_replace: bool) -> io::Result<()> {
        self.file.as_file().sync_all()?;
        let Draft { file, entry, target, .. } = self;
        let unfinished = unfinished();
        let moved = if may_replace { file.persist(&target) } else { file.persist_noclobber(&target) };
        let result = moved.map(drop).map_err(io::Error::from);
        drop(unfinished);
        drop(entry);
        result
    }
}

/// Where a path leads, whether or not a file is there yet. Writing there leaves a link a link.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    /// As in Linux.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        // A relative target counts from the link's folder, and an absolute one replaces the whole path.
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links lead in a circle"))
}
