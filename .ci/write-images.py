"""Writes one volume through real writers, and a list of what darcylab must make of each file."""
import gzip, json, os, shutil, subprocess, sys, warnings, zipfile
import numpy as np
import tifffile
from vtkmodules import vtkIOImage, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
random = np.random.default_rng(1)
grey = random.integers(0, 256, (7, 83, 101)).astype("u1")  # Noise fills LZW's table; the block gives long runs.
grey[1:, 5:40, 10:90] = 200
pores = grey > 127
volumes = {"u1": grey, "bit": pores, "white": pores * np.uint8(255), "few": grey // 64 * 85, "index": grey // 64,
           "u2": grey.astype("u2") * 251 + 3,
           "i1": (grey.astype("i2") - 128).astype("i1"), "i2": grey.astype("i2") * 100 - 9000,
           "u4": grey.astype("u4") * 16000001, "i4": grey.astype("i4") * 70001 - 9000000,
           "f4": grey.astype("f4") / 7 - 3, "f8": grey / 7 - 3}
for name, volume in volumes.items():
    volume.astype("<f8").tofile(name + ".expected")
NUMBERS = ["u1", "i1", "u2", "i2", "u4", "i4", "f4", "f8"]
SHAPE = list(grey.shape[::-1])
MICRONS = [5e-6, 4e-6, 20e-6]
files = []


def expect(path, kind, voxel=None, **options):
    files.append({"path": path, "expected": kind + ".expected", "shape": SHAPE, "voxel": voxel, "options": options})
    return path


def refuse(path, words):
    files.append({"path": path, "refusal": words})
    return path


def run(*words):
    subprocess.run(words, check=True, stderr=subprocess.DEVNULL)


def tiff(path, volume, **options):
    tifffile.imwrite(path, volume, **{"photometric": "minisblack", **options})


for kind in NUMBERS + ["bit"]:
    tiff(expect(f"{kind}.tif", kind), volumes[kind])
    tiff(expect(f"{kind}-big.tif", kind), volumes[kind], bigtiff=True, byteorder=">", tile=(32, 48))
    np.save(expect(f"{kind}.npy", kind), volumes[kind])
    np.save(expect(f"{kind}-fortran.npy", kind), np.asfortranarray(volumes[kind][..., None]))
for kind in NUMBERS:
    for codec in ["lzw", "lzw:2", "zip:2", "zstd", "zstd:2", "packbits"] + (["zip:3", "lzw:3"] if kind[0] == "f" else []):
        # libtiff 4.5 garbles big-endian floats with their predictor, by its own reading.
        for k, layout in enumerate([["-r", "16", "-f", "lsb2msb"], ["-L" if codec[-1] == "3" else "-B", "-8", "-t", "-w", "64", "-l", "32"], ["-r", "99"]]):
            run("tiffcp", "-c", codec, *layout, f"{kind}.tif", expect(f"{kind}-{codec}-{k}.tif", kind))
    with open(expect(f"{kind}.raw", kind, shape=SHAPE, type=volumes[kind].dtype.name, offset=37, bigEndian=True), "wb") as raw:
        raw.write(b"h" * 37 + volumes[kind].byteswap().tobytes())
for codec in ["none", "g3", "g3:2d", "g3:2d:fill", "g4", "lzw", "packbits"]:
    for order in ["lsb2msb", "msb2lsb"]:
        run("tiffcp", "-c", codec, "-f", order, "-r", "20", "bit.tif", expect(f"bit-{codec}-{order}.tif", "bit"))
run("tiffcp", "-c", "jpeg", "-r", "16", "u1.tif", refuse("jpeg.tif", "JPEG"))
run("tiffcp", "-c", "lzma", "u1.tif", refuse("lzma.tif", "LZMA"))

sized = {"resolution": (1 / 5, 1 / 4), "metadata": {"axes": "ZYX", "spacing": 20, "unit": "um"}}
sizes = {"PhysicalSizeX": 5, "PhysicalSizeY": 4, "PhysicalSizeZ": 0.02, "PhysicalSizeZUnit": "mm"}
pair = np.stack([255 - grey, grey], 1)
tiff(expect("imagej.tif", "u1", MICRONS), grey, imagej=True, **sized)
tiff(expect("imagej-one-page.tif", "u1", MICRONS), grey, imagej=True, truncate=True, **sized)
tiff(expect("imagej-default.tif", "u1"), grey, imagej=True)
tiff(expect("truncated.tif", "u2"), volumes["u2"], truncate=True)
tiff(expect("sized.ome.tif", "u1", MICRONS), grey, metadata={"axes": "ZYX", **sizes})
tiff(expect("default.ome.tif", "u1"), grey)
tiff(refuse(expect("zc.ome.tif", "u1", channel=1), "2 channels"), pair, metadata={"axes": "ZCYX"})
tiff(refuse(expect("tz.ome.tif", "u1", channel=1), "2 times"), pair.swapaxes(0, 1), metadata={"axes": "TZYX"})
tiff(refuse(expect("hyperstack.tif", "u1", channel=1), "2 channels"), pair, imagej=True)
tiff(refuse(expect("four.tif", "u1", channel=1), "fourth axis"), pair)
for planar, axis in [("contig", 3), ("separate", 1)]:
    tiff(expect(f"grey-{planar}.tif", "u1"), np.stack([grey] * 3, axis), photometric="rgb", planarconfig=planar)
    tiff(refuse(expect(f"rgb-{planar}.tif", "u1", channel=2), "colour"), np.stack([grey // 2, 255 - grey, grey], axis),
         photometric="rgb", planarconfig=planar, compression="zlib", predictor=True, rowsperstrip=9)
with tifffile.TiffWriter(expect("thumbnails.tif", "u1")) as writer:
    for plane in grey:
        writer.write(plane, metadata=None)
        writer.write(plane[::4, ::4], subfiletype=1, metadata=None)
for orientation in range(2, 9):
    stored = grey[:, ::-1 if orientation in (3, 4, 7, 8) else 1, ::-1 if orientation in (2, 3, 6, 7) else 1]
    tiff(expect(f"turned-{orientation}.tif", "u1"), stored.swapaxes(1, 2) if orientation > 4 else stored, extratags=[(274, "H", 1, orientation)])
    run("convert", f"turned-{orientation}.tif", "-auto-orient", "+repage", expect(f"turned-back-{orientation}.tif", "u1"))

for kind in ["white", "few"]:
    tiff(f"{kind}.tif", volumes[kind])
tiff("index.tif", volumes["few"])  # A TIFF whose palette has its greys in order gives the indices.
for name, kind, prefix, flags in [
    ("a.png", "u1", "", []), ("b.png", "u2", "", []), ("c.png", "white", "", []), ("d.png", "u1", "PNG24:", []),
    ("e.png", "white", "PNG8:", []), ("f.png", "u1", "", ["-interlace", "PNG"]), ("g.png", "white", "", ["-interlace", "PNG"]),
    ("h.png", "u2", "PNG64:", []), ("i.png", "u2", "", ["-interlace", "PNG"]),
    ("a.bmp", "u1", "", []), ("b.bmp", "u1", "BMP3:", ["-compress", "none"]), ("c.bmp", "white", "", ["-type", "bilevel"]),
    ("d.bmp", "u1", "", ["-type", "truecolor"]), ("e.bmp", "u1", "", ["-type", "truecoloralpha"]),
    ("f.bmp", "few", "BMP3:", ["-type", "palette", "-compress", "rle"]),
    ("a.tif", "u1", "", ["-compress", "lzw"]), ("b.tif", "u2", "", ["-compress", "zip", "-define", "tiff:endian=msb"]),
    ("c.tif", "u1", "", ["-alpha", "on"]), ("d.tif", "index", "", ["-type", "palette"]),
]:
    folder = expect("slices-" + name.replace(".", "-"), kind)
    os.mkdir(folder)
    run("convert", f"{kind}.tif", *flags, "-scene", "7", "+adjoin", f"{prefix}{folder}/slice-%d{name[1:]}")
shutil.make_archive(expect("slices.zip", "u1")[:-4], "zip", ".", "slices-a-bmp")
np.savez_compressed(expect("two.npz", "u2", array="b"), a=grey, b=volumes["u2"])
np.save(refuse(expect("channels.npy", "u1", channel=1), "2 channels"), np.moveaxis(pair, 1, 3))
np.savetxt(expect("column.dat", "u1", shape=SHAPE), grey.ravel(), "%d")
np.savetxt(expect("rows.csv.gz", "f8", shape=SHAPE), volumes["f8"].reshape(-1, SHAPE[0]), delimiter=",", header="a title")


def vtk(writer, path, kind, on_cells=False, **settings):
    image = vtkImageData()
    image.SetDimensions(*[n + on_cells for n in SHAPE])
    image.SetSpacing(0.005, 0.004, 0.02)
    values = numpy_to_vtk(volumes[kind].ravel(), deep=True)
    values.SetName("rock")
    (image.GetCellData() if on_cells else image.GetPointData()).SetScalars(values)
    writer.SetInputData(image)
    writer.SetFileName(path)
    for key, value in settings.items():
        getattr(writer, "Set" + key)(value)
    writer.Write()


for kind in ["u1", "i2", "f4"]:
    for k, settings in enumerate([{}, {"DataMode": 0}, {"DataMode": 1}, {"DataMode": 1, "CompressorType": 0}, {"CompressorType": 0},
                                  {"EncodeAppendedData": 0, "HeaderType": 64, "ByteOrder": 0}, {"EncodeAppendedData": 0, "CompressorType": 0}]):
        if (kind, k) != ("f4", 1):  # Text does not keep a float's last bits.
            vtk(vtkIOXML.vtkXMLImageDataWriter(), expect(f"{kind}-{k}.vti", kind), kind, k % 2, **settings)
    for ending, packed in [("mhd", False), ("mhd", True), ("mha", False), ("mha", True)]:
        vtk(vtkIOImage.vtkMetaImageWriter(), expect(f"{kind}-{packed}.{ending}", kind, MICRONS), kind, Compression=packed)
    for ending, version in [("nii", 1), ("nii.gz", 2), ("hdr", 1)]:
        vtk(vtkIOImage.vtkNIFTIImageWriter(), expect(f"{kind}.{ending}", kind), kind, NIFTIVersion=version)
vtk(vtkIOXML.vtkXMLImageDataWriter(), refuse("lz4.vti", "LZ4"), "u1", CompressorType=2)
with zipfile.ZipFile(expect("metaimage.zip", "u1", MICRONS), "w") as archive:
    for name in ["u1-False.mhd", "u1-False.raw"]:
        archive.write(name, "scan/" + name)

# No writer of NRRD is at hand, so VTK's reader vouches for this one.
for encoding, pack in [("raw", bytes), ("gzip", gzip.compress)]:
    with open(expect(f"{encoding}.nrrd", "i2", MICRONS), "wb") as nrrd:
        nrrd.write(f"NRRD0004\ntype: short\ndimension: 3\nspace dimension: 3\nsizes: {' '.join(map(str, SHAPE))}\n"
                   f"space directions: (5,0,0) (0,4,0) (0,0,20)\nspace units: \"um\" \"um\" \"um\"\nendian: little\n"
                   f"encoding: {encoding}\n\n".encode() + pack(volumes["i2"].tobytes()))
reader = vtkIOImage.vtkNrrdReader()
reader.SetFileName("raw.nrrd")
reader.Update()
assert np.array_equal(np.array(memoryview(reader.GetOutput().GetPointData().GetScalars())), volumes["i2"].ravel())

with open("files.json", "w") as listing:
    json.dump(files, listing)
