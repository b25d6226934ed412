/** Formats that are known and not read, each with a way to convert it. Without this they would be taken for raw. */
import { InputError } from "../../../solver/errors.js";

const FIJI = "Open it in Fiji, and save it as TIFF.";
const UNPACK = "Unpack it first; gzip and zip are read as they are.";

/** How the file opens, or else how its name ends. */
const FORMATS: readonly [format: string, opening: RegExp, ending: RegExp, remedy: string][] = [
  [
    "a MATLAB file",
    /^MATLAB \d/,
    /\.mat$/,
    'Convert it in Python: numpy.save("rock.npy", scipy.io.loadmat(FILE)[NAME].T), or with h5py if it is of version 7.3.',
  ],
  [
    "HDF5",
    /^\x89HDF\r\n/,
    /\.(h5|hdf5?|nxs)$/,
    'Convert it in Python: numpy.save("rock.npy", h5py.File(FILE)[NAME][()]).',
  ],
  [
    "NetCDF",
    /^CDF[^ -~]/,
    /\.nc$/,
    'Convert it in Python: numpy.save("rock.npy", xarray.open_dataset(FILE)[NAME].values).',
  ],
  [
    "an Amira or Avizo file",
    /^# (AmiraMesh|Avizo)/,
    /\.am$/,
    "Export it as 3D TIFF, or open it in Fiji and save it as TIFF.",
  ],
  [
    "DICOM",
    /^.{128}DICM/s,
    /\.(dcm|dicom|ima)$/,
    "Open the series in Fiji (File, Import, Image Sequence) and save it as TIFF, or convert it with dcm2niix.",
  ],
  ["a legacy VTK file", /^# vtk DataFile/, /\.vtk$/, "Open it in ParaView, and save it as .vti."],
  ["an MRC file", /^.{208}MAP /s, /\.mrc$/, FIJI],
  ["a Zeiss TXM file", /^\xd0\xcf.\xe0\xa1\xb1/s, /\.txr?m$/, "Export it as TIFF from the scanner's software."],
  [
    "a JPEG, whose compression changes values",
    /^\xff\xd8\xff.{3}(JFIF|Exif)/s,
    /\.(jpe?g|jp2)$/,
    "Export the original as TIFF or PNG.",
  ],
  ["a GIF", /^GIF8[79]a/, /\.gif$/, FIJI],
  ["a Netpbm image", /^P[1-6]\r?\n[#\d]/, /\.p[bgpn]m$/, FIJI],
  ["a tar archive", /^.{257}ustar/s, /\.(tar|tgz)$/, UNPACK],
  [
    "packed with bzip2, xz, zstd, 7-Zip or RAR",
    /^(BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd|7z\xbc\xaf|Rar!)/,
    /\.(bz2|xz|zst|7z|rar)$/,
    UNPACK,
  ],
  ["a pointer of Git LFS, not the image", /^version https:\/\/git-lfs/, /$./, "Fetch the image with git lfs pull."],
];

/** `opening` is the first bytes, one letter each. */
export function refuseUnread(name: string, opening = ""): void {
  const ending = name.toLowerCase().replace(/(\.gz)?\)?$/, "");
  const found = FORMATS.find((format) => format[1].test(opening)) ?? FORMATS.find((format) => format[2].test(ending));
  if (found) throw new InputError(`${name}: it is ${found[0]}, which is not read. ${found[3]}`);
}
