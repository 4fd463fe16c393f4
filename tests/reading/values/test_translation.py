"""Headings in other languages mean what their English does."""

import pytest

from ifctp_xl.reading.values.headings import heading_of, is_per_truck
from ifctp_xl.reading.values.translation import names_a_vehicle
from tests.reading.networks import PRODUCT_LISTS
from tests.reading.typed import LANES, assert_is_the_sample, figures, notes, read

HEADINGS = {
    "Spanish": "Origen|Destino|Costo unitario|Oferta|Demanda|Costo fijo",
    "Portuguese": "Origem|Destino|Custo unitário|Capacidade de produção|Procura|Custo fixo",
    "French": "Usine|Magasin|Coût unitaire|Offre|Besoins|Frais fixes",
    "German": "Von|Nach|Transportkosten|Angebotsmenge|Bedarf|Fixkosten",
    "Dutch": "Van|Naar|Kosten per eenheid|Aanbod|Vraag|Vaste kosten",
    "Italian": "Stabilimento|Cliente|Costi di trasporto|Disponibilità|Domanda|Costo fisso",
    "Polish": "Dostawca|Odbiorca|Koszt jednostkowy|Podaż|Popyt|Koszty stałe",
    "Turkish": "Fabrika|Müşteri|BİRİM MALİYET|Arz|Talep|Sabit maliyet",
    "Indonesian": "Asal|Tujuan|Biaya kirim|Kapasitas|Permintaan|Biaya tetap",
    "Russian": "Поставщик|Потребитель|Стоимость перевозки|Запасы|Потребности|Постоянные затраты",
    "Chinese": "产地|销地|单位运价|产量|销量|固定成本",
    "Japanese": "工場|店舗|輸送単価|供給量|需要量|固定費",
}


@pytest.mark.parametrize("words", HEADINGS.values(), ids=HEADINGS)
def test_lists_and_tableaux_are_read_in_each_language(words):
    start, end, cost, supply, demand, fixed = words.split("|")
    lists = {
        "One": f"{start}|{supply}|{fixed}\nA|30|8\nB|40|9",
        "Two": f"{end}|{demand}\nX|20\nY|25\nZ|15",
        "Three": LANES.replace("From|To|Unit cost", f"{start}|{end}|{cost}"),
    }
    tableau = {
        "One": f"{cost}|X|Y|Z|{supply}|{fixed}\nA|4|7|0|30|8\nB|6|3|5|40|9\n{demand}|20|25|15"
    }
    for reading in (read(**lists), read(**tableau)):
        assert_is_the_sample(reading.problem)
        assert (figures(reading.problem, "opening_cost"), notes(reading)) == ({"A": 8, "B": 9}, "")


@pytest.mark.parametrize("word", ["Producto", "Produit", "Artikel", "Ürün", "Товар", "产品"])
def test_a_column_of_products_is_known_in_other_languages(word):
    sheets = {name: text.replace("Product", word) for name, text in PRODUCT_LISTS.items()}
    assert read(**sheets).problem.products == ("Oats", "Rye")


@pytest.mark.parametrize(
    "name", ["Costa Rica", "Nachod", "Vancouver", "Lagerfeld", "Zielona Góra", "Склад 1", "東京"]
)
def test_a_name_is_not_taken_for_a_heading(name):
    assert not (heading_of(name).plain or heading_of(name).field)


@pytest.mark.parametrize(
    "word", ["truck", "Truckload", "lorry", "container", "camión", "vehículo", "veículo", "LKW"]
)
def test_every_check_knows_the_same_vehicles(word):
    assert names_a_vehicle(f"{word} (24 t)") and is_per_truck(f"Cost per {word}")
    assert not is_per_truck(f"{word} cost per pallet")
