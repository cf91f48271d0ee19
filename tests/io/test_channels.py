import pytest

from qrsfast.io.channels import Channel, choose


def chosen(text, wanted=None, **options):
    return choose([Channel(*item.split("/")) for item in text.split(",")], wanted, **options)


NAMES = "MLII,MLIII,ECG1,ekg,vx,CM5,D3,aVR,V,V4R,Lead II,ECG lead I,mod.V1,ML2,E-S,MCL1,ECG LA-RA"


@pytest.mark.parametrize("name", NAMES.split(","))
def test_ecg_names(name):
    assert chosen(f"BP/mV,EEG C3-A2/uV,{name}/mV,Resp/mV,ECG HR/bpm,unknown/mV") == [2]


@pytest.mark.parametrize("text", ["chan 1/mV,chan 2/mV", "signal 0/mV,signal 1/mV,ART/mV", "a/uV,b/uV,x/g"])
def test_voltages_with_names_that_say_nothing(text):
    assert chosen(text) == [0, 1]


@pytest.mark.parametrize("text", ["a,b", "Fp1/uV,Cz/uV,X1/uV", "ABP/mmHg", "x,y,z", "heart rate"])
def test_no_telling_lists_the_channels(text):
    with pytest.raises(ValueError, match=f"--channel from 0 '{text.split(',')[0].split('/')[0]}'"):
        chosen(text)


def test_wishes_by_name_or_index():
    assert chosen("a,2,B", ["b", 0, "2", 2, "0"]) == [2, 0, 1, 2, 0]
    for wish, cause in [("c", "no channel 'c'"), (3, "no channel 3"), (-1, "no channel"), ("a", "several")]:
        with pytest.raises(ValueError, match=cause):
            chosen("a,a,b", wish)
